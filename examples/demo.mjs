/** Runs the built CLI against the simulator: plan, apply, drift, repair and a new cluster. Usage: npm run demo [-- --engine 3.4] */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const CLI = fileURLToPath(new URL("../dist/cli.js", import.meta.url));
const FILE = "examples/demo.yaml";
const NEW_CLUSTER = "examples/empty-engine/gluster.yaml";

const stop = new AbortController();
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => stop.abort());
// A reader that has gone, as in `npm run demo | head`.
process.stdout.on("error", () => stop.abort());

const say = (text) => console.log(`\n# ${text}`);

/** Built from nothing, so that no OVIRT_* or proxy variable of the user's can lead to a real engine. */
function environmentFor({ url, username, password }) {
  const { TERM, CI, NO_COLOR, FORCE_COLOR } = process.env;
  const login = { OVIRT_URL: url, OVIRT_USERNAME: username, OVIRT_PASSWORD: password };
  return { TERM, CI, NO_COLOR, FORCE_COLOR, ...login, NODE_ROOT_PASSWORD: "only-for-the-demo" };
}

async function run(simulator, command, expectedCode) {
  stop.signal.throwIfAborted();
  console.log(`$ hostform ${command}`);
  const child = spawn(process.execPath, [CLI, ...command.split(" ")], {
    cwd: ROOT,
    env: environmentFor(simulator),
    stdio: ["ignore", "inherit", "inherit"],
    signal: stop.signal,
    killSignal: "SIGKILL",
  });
  const [code, signal] = await once(child, "exit");
  if (code !== expectedCode) throw new Error(`hostform ${command} ended with ${code ?? signal}, not ${expectedCode}.`);
  console.log(`(exit code ${code})`);
}

async function tour(simulator) {
  const hostform = (command, expectedCode = 0) => run(simulator, `${command} -f ${FILE}`, expectedCode);

  say(`What would it take to make the fleet match ${FILE}? Planning only reads.`);
  await hostform("plan --detailed-exitcode", 2);

  say("Apply it. Removing a host is a hazard, so it must be accepted by name.");
  await hostform("apply --auto-approve --allow remove-host");

  say("A second plan is empty.");
  await hostform("plan --detailed-exitcode");

  say("Now someone changes the storage address of node1 in the engine, behind hostform's back.");
  simulator.editHost("node1", { networks: { storage: { ipv4: "192.0.2.99/24" } } });
  await hostform("drift", 2);

  say("The same file repairs it.");
  await hostform("apply --auto-approve");
  await hostform("drift");
}

async function fromNothing(simulator) {
  say(`One apply of ${NEW_CLUSTER} makes a network, a cluster, its three hosts and an active storage domain.`);
  await run(simulator, `apply --auto-approve --summary -f ${NEW_CLUSTER}`, 0);
  await run(simulator, `drift -f ${NEW_CLUSTER}`, 0);
}

async function onSimulator(options, what, play) {
  const { startSimulator } = await import("../dist/simulator.js");
  const simulator = await startSimulator(options);
  try {
    say(`A simulated engine ${options.engine} with ${what} is at ${simulator.url}`);
    await play(simulator);
  } finally {
    await simulator.close();
  }
}

try {
  const { engine } = parseArgs({ options: { engine: { type: "string", default: "4.5" } } }).values;
  if (!existsSync(CLI)) throw new Error("dist/ is missing. Run npm ci, or npm run build.");
  await onSimulator({ engine }, "the hosts node1 to node3", tour);
  await onSimulator({ engine, fleet: { empty: true } }, "nothing on it", fromNothing);
  say("Demo complete. docs/start.md goes on from here.");
} catch (error) {
  console.error(`\nThe demo failed: ${stop.signal.aborted ? "it was interrupted." : error.message}`);
  process.exitCode = 1;
}
