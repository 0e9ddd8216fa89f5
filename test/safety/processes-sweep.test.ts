/** Eight pipelines on one engine, each with a host of its own to take down. */
import { expect, test } from "vitest";
import { loginTo, startCli } from "../support/cli.js";
import { NEWEST, SECRETS, startLab, V3_5 } from "../support/lab.js";

const NAMES = Array.from({ length: 8 }, (_, index) => `node${index + 1}`);

test.each([V3_5, NEWEST])(
  "on engine $name, eight processes never write at once, though two are killed",
  { timeout: 600_000 },
  async (setup) => {
    const volumes = { a: { replica: 3, bricks: NAMES.slice(0, 3) }, b: { replica: 3, bricks: NAMES.slice(3, 6) } };
    const lab = await startLab(
      setup,
      { hostCount: 8, hostDefaults: { cluster: "gluster" }, volumes },
      { transitionMs: 20 },
    );
    lab.simulator.setEngineBehaviour({ tagCreationMs: 150 });
    const hosts = Object.fromEntries(NAMES.map((name) => [name, { rootPassword: { env: "ROOT_PASSWORD" } }]));
    const stdin = JSON.stringify({ version: 1, allow: ["maintenance"], hosts });
    const start = (name: string) =>
      startCli(["apply", "-f", "-", "--auto-approve", "--reinstall", name], {
        env: { ...loginTo(lab.simulator.url), ...SECRETS },
        stdin,
      });
    const runs = new Map(NAMES.map((name) => [name, start(name)]));

    // The second and the fifth holder die with their host in maintenance.
    let deactivations = 0;
    const killed: string[] = [];
    lab.simulator.afterRequest(({ namedPath }) => {
      const [, name] = /\{(\w+)\}\/deactivate/.exec(namedPath) ?? [];
      if (!name || ![2, 5].includes(++deactivations)) return;
      killed.push(name);
      runs.get(name)?.child.kill("SIGKILL");
    });
    const results = await Promise.all([...runs.values()].map(({ finished }) => finished));

    expect(results.filter(({ code }) => code !== 0).map(({ code, stderr }) => code && stderr)).toEqual([null, null]);
    const writers = lab.simulator
      .writes()
      .filter(({ path }) => path.startsWith("/hosts"))
      .map(({ headers }) => headers["correlation-id"]);
    const turns = writers.filter((writer, index) => writer !== writers[index - 1]);
    expect([turns.length, new Set(turns).size]).toEqual([8, 8]);
    expect(lab.simulator.safety()).toMatchObject({ peakDisrupted: { gluster: 1 }, quorumLosses: [] });
    expect(lab.simulator.hosts().map(({ status, history }) => [status, history.installs])).toEqual(
      NAMES.map((name) => ["up", killed.includes(name) ? 0 : 1]),
    );
    expect(lab.simulator.tags().filter((tag) => tag.startsWith("hostform-lock"))).toEqual([]);
    await lab.expectConverged({ hosts });
  },
);
