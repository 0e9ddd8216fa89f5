import { Option } from "commander";
import { HostformError } from "../../model/diagnostic.js";
import { fixedLine, type Line, line, titled } from "../../report/lines.js";
import { describeSnapshotAge } from "../../report/snapshot-age.js";
import { someNames } from "../../report/wording.js";
import type { NotReproduced } from "../../simulator/index.js";
import { defineCommand, EXIT } from "../command.js";
import { listenForInterruption, whenAborted } from "../interruption.js";
import type { OutputFlags } from "../output.js";
import { filled, portNumber, wholeNumber } from "../values.js";

const ENGINES = ["3.4", "3.5", "3.6", "4.2", "4.3", "4.5"] as const;
const COSTS = ["none", "real"] as const;

interface SimulatorFlags extends OutputFlags {
  readonly engine?: (typeof ENGINES)[number];
  readonly hosts?: number;
  readonly empty?: boolean;
  readonly port: number;
  readonly latency: number;
  readonly cost?: (typeof COSTS)[number];
  readonly fleet?: string;
  readonly snapshot?: string;
}

const gapLine = ({ path, names, instead }: NotReproduced): Line =>
  line("* ", `${path}${names.length > 0 ? ` (${someNames(names)})` : ""}: ${instead}`);

function explainRefusal(error: NodeJS.ErrnoException): never {
  const hint = error.syscall === "listen" ? "Choose another --port, or 0 for a free one." : undefined;
  const message = `The simulator cannot start: ${error.message}`;
  throw new HostformError({ code: "simulator-cannot-start", message, hint });
}

export const simulatorCommand = defineCommand<SimulatorFlags>({
  name: "simulator",
  summary: "serve a simulated engine on loopback",
  description: "Serves a simulated engine on loopback until it is stopped. Its API URL is the first line of stdout.",
  options: () => [
    new Option("--engine <version>", "the release to simulate; 4.5 by default").choices(ENGINES),
    new Option("--hosts <count>", "the size of the default fleet; 3 by default").argParser(wholeNumber(0, 100_000)),
    new Option("--empty", "start with no host and no network but the management one"),
    new Option("--fleet <file>", "a description of another fleet").argParser(filled),
    new Option("--snapshot <file>", "serve the fleet of this snapshot, for a rehearsal")
      .argParser(filled)
      .conflicts(["engine", "hosts", "empty", "fleet"]),
    new Option("--port <port>", "0 picks a free port").argParser(portNumber).default(0),
    new Option("--latency <ms>", "a delay before each answer").argParser(wholeNumber(0, 600_000)).default(0),
    new Option("--cost <cost>", "real makes reads as slow as on a real engine; none by default").choices(COSTS),
  ],
  examples: ["hostform simulator --engine 3.6 --hosts 10 --port 8080", "hostform simulator --snapshot snapshot.json"],
  async run({ latency: latencyMs, fleet: fleetFile, snapshot: snapshotFile, ...options }, output) {
    const { startSimulator } = await import("../../simulator/index.js");
    const snapshot = snapshotFile ? (await import("../../snapshot/index.js")).readSnapshot(snapshotFile) : undefined;
    const simulator = await startSimulator({ ...options, latencyMs, fleetFile, snapshot }).catch(explainRefusal);
    const { requested } = listenForInterruption();
    output.print(`${simulator.url}\n`);
    if (snapshot) output.say(line("", describeSnapshotAge(snapshot.taken.at, Date.now())));
    output.say(
      ...titled("Not reproduced:", simulator.notReproduced.map(gapLine)),
      line("", "Ctrl-C stops the simulator. To use it, run this in another terminal:"),
      fixedLine(`  export OVIRT_URL=${simulator.url}`),
      fixedLine(`  export OVIRT_USERNAME=${simulator.username} OVIRT_PASSWORD=${simulator.password}`),
    );
    await whenAborted(requested);
    await simulator.close();
    return EXIT.done;
  },
});
