/** Takes the steps on storage domains: picks a host, sends the call, and waits for its outcome. */
import pLimit from "p-limit";
import { EngineError } from "../../engine/engine-error.js";
import { naturalOrder } from "../../model/compare.js";
import type { CurrentHost } from "../../model/current.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import { dataCenterNamed } from "../../model/definitions/find.js";
import type { Of } from "../../model/definitions/operation.js";
import { type StorageOperation, sourceOf } from "../../model/definitions/storage.js";
import { HostformError } from "../../model/diagnostic.js";
import {
  ACTIVE,
  type FoundDomain,
  type StorageReply,
  type StorageSending,
  statusIn,
  UNATTACHED,
} from "../../model/storage-domain.js";
import { domainNamed, hasTakenEffect, needsCheck, storageHostsOf } from "../../plan/index.js";
import { poll } from "../poll.js";
import { sendUntilLanded } from "../resend.js";
import { type RunBasis, warn } from "../run.js";
import { domainOn } from "./judge-luns.js";

/** The engine is at work on a domain with one of these statuses. */
const BUSY = ["locked", "activating", "detaching"];

/** What the steps of one domain hand on to those after them. */
interface Findings {
  /** A host that has reached the storage. */
  host?: CurrentHost;
  found?: readonly FoundDomain[];
  isFree?: boolean;
}

export class StorageSender {
  readonly #basis: RunBasis;
  readonly #fleet: () => Promise<DefinedFleet>;
  readonly #findings = new Map<string, Findings>();

  constructor(basis: RunBasis, readFleet: () => Promise<DefinedFleet>) {
    this.#basis = basis;
    this.#fleet = readFleet;
  }

  /** From the first step on storage, a reading of the fleet must have the domains. */
  get isInUse(): boolean {
    return this.#findings.size > 0;
  }

  async send(operation: StorageOperation, subject: string): Promise<void> {
    const findings = this.#findings.get(operation.domain) ?? {};
    this.#findings.set(operation.domain, findings);
    const step = new StorageStep(operation, subject, await this.#fleet(), this.#basis);
    await step.take(findings);
  }
}

class StorageStep {
  readonly #operation: StorageOperation;
  readonly #subject: string;
  readonly #basis: RunBasis;
  #fleet: DefinedFleet;

  constructor(operation: StorageOperation, subject: string, fleet: DefinedFleet, basis: RunBasis) {
    this.#operation = operation;
    this.#subject = subject;
    this.#fleet = fleet;
    this.#basis = basis;
  }

  async take(findings: Findings): Promise<void> {
    const operation = this.#operation;
    switch (operation.kind) {
      case "find-storage-domain":
        [findings.host] = this.#hosts();
        findings.found = (await this.#ask(findings.host)).found;
        return;
      case "add-storage-domain":
        return this.#add(operation, findings);
      case "update-storage-domain":
        return this.#write();
      case "check-storage-domain":
        return this.#check(findings);
      case "attach-storage-domain":
        return this.#attach(findings);
      case "activate-storage-domain":
        return this.#activate();
    }
  }

  /** The SPM comes first, since it is known to reach the storage that the data center has. */
  #hosts(): [CurrentHost, ...CurrentHost[]] {
    const { dataCenter } = this.#operation;
    const [first, ...others] = storageHostsOf(this.#fleet, dataCenter).sort(
      (a, b) => Number(b.spm) - Number(a.spm) || naturalOrder(a.name, b.name),
    );
    if (first) return [first, ...others];
    const message = `The data center ${dataCenter} has no running host.`;
    throw new HostformError({ code: "no-running-host", message, hint: "Activate one, and apply again." });
  }

  #status(): string {
    const domain = domainNamed(this.#fleet, this.#operation.domain);
    return domain ? statusIn(domain, dataCenterNamed(this.#fleet, this.#operation.dataCenter)?.id) : UNATTACHED;
  }

  async #reread(): Promise<void> {
    this.#fleet = { ...this.#fleet, storageDomains: await this.#basis.engine.readStorageDomains() };
  }

  async #call(sending: Omit<StorageSending, "secrets">, hasLanded: () => Promise<boolean>): Promise<StorageReply> {
    const { engine, settings } = this.#basis;
    const write = {
      send: () => engine.sendDefinition(this.#operation, this.#fleet, { ...sending, secrets: settings.secrets }),
      hasLanded,
      warn: (message: string) => warn(this.#basis, this.#subject, message),
    };
    const reply = await sendUntilLanded(write, settings);
    return reply instanceof EngineError ? {} : reply;
  }

  /** A question leaves no trace, so one whose answer is lost is asked again. */
  #ask(host: CurrentHost): Promise<StorageReply> {
    return this.#call({ host }, async () => false);
  }

  async #write(sending: Omit<StorageSending, "secrets"> = {}): Promise<void> {
    await this.#call(sending, async () => {
      await this.#reread();
      return hasTakenEffect(this.#fleet, this.#operation);
    });
  }

  async #add({ domain, fields }: Of<"add-storage-domain">, findings: Findings): Promise<void> {
    const { storageType, luns = [] } = sourceOf(fields) ?? {};
    const { host = this.#hosts()[0], found } = findings;
    // An engine that cannot look for domains logs in only as it creates one. Its hosts refuse LUNs that are in use.
    const existing = found && domainOn(luns, host.name, await this.#basis.engine.readLuns(host), found);
    const doing = existing ? `importing the domain ${existing.name}` : "adding it";
    this.#basis.settings.onEvent({ type: "progress", host: this.#subject, message: `${doing} through ${host.name}` });
    await this.#write({ host, importId: existing?.id });
    findings.host = host;
    await this.#reread();
    if (!domainNamed(this.#fleet, domain)) {
      const message = `The engine has no storage domain ${domain} after adding it. Engine 3.4 imports one under its old name.`;
      throw new HostformError({ code: "not-converged", message, hint: "Plan again, which names that domain." });
    }
    if (storageType === "localfs") await this.#awaitUp();
  }

  /** The engine answers no for a host that cannot connect. So all are asked, unless one has just reached the storage. */
  async #check(findings: Findings): Promise<void> {
    const hosts = findings.host ? [findings.host] : this.#hosts();
    const replies = await pLimit(this.#basis.settings.parallelism).map(hosts, (host) => this.#ask(host));
    findings.isFree = replies.every(({ isAttached }) => isAttached === false);
    if (findings.isFree) return;
    throw new HostformError({
      code: "attached-elsewhere",
      message: `The storage says that another data center holds ${this.#operation.domain}, so it was not attached.`,
      hint: "Detach it there, and apply again. If that engine is gone for good, attach the domain in this engine's portal.",
    });
  }

  async #attach({ isFree }: Findings): Promise<void> {
    const domain = domainNamed(this.#fleet, this.#operation.domain);
    if (domain && needsCheck(domain, this.#fleet) && !isFree) {
      const message = `The plan attaches ${domain.name} without asking whether another data center holds it.`;
      throw new HostformError({ code: "damaged-plan", message, hint: "Plan again." });
    }
    await this.#write();
    await this.#awaitUp();
  }

  async #activate(): Promise<void> {
    await poll(
      this.#basis.settings,
      { what: `the engine to be done with ${this.#subject}`, interruptible: true },
      async () => {
        await this.#reread();
        return BUSY.includes(this.#status()) ? `it is ${this.#status()}` : undefined;
      },
    );
    if (this.#status() !== ACTIVE) await this.#write();
    await this.#awaitUp();
  }

  /** The engine answers with a success when it has attached a domain and failed to activate it. */
  async #awaitUp(): Promise<void> {
    const { engine, settings } = this.#basis;
    const { dataCenter, domain } = this.#operation;
    const home = dataCenterNamed(this.#fleet, dataCenter);
    await poll(settings, { what: `the data center ${dataCenter} to be up`, interruptible: true }, async () => {
      await this.#reread();
      const status = this.#status();
      if ([...BUSY, "unknown"].includes(status)) return `${domain} is ${status}`;
      if (status !== ACTIVE) {
        const message = `The engine has not activated ${domain}, whose status is ${status}.`;
        throw new HostformError({
          code: "not-converged",
          message,
          hint: "The next apply activates it, or says why not.",
        });
      }
      const ofHome = home && (await engine.readDataCenterStatus(home));
      return ofHome === "up" ? undefined : `it is ${ofHome}`;
    });
  }
}
