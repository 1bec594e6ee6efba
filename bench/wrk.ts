import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { defer, scratchDirectory } from "./cleanup.ts";
import { CONNECTIONS, DURATION, LOGIN_CONNECTIONS, RUNS, THREADS } from "./options.ts";
import { execute, inBench } from "./processes.ts";

export type Load = {
  /** Loopback ports of the instances that share the connections. */
  ports: number[];
  method: "GET" | "POST";
  path: string;
  /** One for each request: the value of `header`, or without one a body. */
  values: string[];
  header?: string;
  /** Of the bodies, if they are not JSON. */
  contentType?: string;
  /** Makes later requests from the answers. Each says what it takes as `values`. */
  script?: "chains.lua" | "sign-in.lua";
  /** Sent with every request. */
  authorization?: string;
  connections?: number;
  /** Ends a run early rather than send a value twice. */
  eachOnce?: boolean;
};

/** Requests a second, and latencies in milliseconds. */
export type Speed = { rate: number; p50: number; p99: number };

/** Lets a server finish the hashes that the last run left behind. */
const DRAIN_MS = 1200;

/** Starts wrk. `stop` ends the run before its time, and `valuesLeft` are as the script left them. */
export async function startLoad(load: Load, seconds: number) {
  const file = join(await scratchDirectory(), "values");
  await writeFile(file, load.values.join("\n"));
  // A thread of wrk talks to one address.
  const threads = Math.max(THREADS, load.ports.length);
  const url = `http://127.0.0.1:${load.ports[0]}${load.path}`;
  const shape = [`-t${threads}`, `-c${load.connections ?? CONNECTIONS}`, `-d${seconds}s`];
  const script = inBench(load.script ?? "load.lua");
  const running = execute("wrk", [...shape, "--timeout=20s", "-s", script, url], {
    env: {
      PATH: process.env.PATH,
      LUA_PATH: inBench("./").concat("?.lua"),
      LOAD_FILE: file,
      LOAD_PORTS: load.ports.join(),
      LOAD_THREADS: String(threads),
      LOAD_METHOD: load.method,
      LOAD_HEADER: load.header,
      LOAD_CONTENT_TYPE: load.contentType ?? "application/json",
      LOAD_AUTHORIZATION: load.authorization,
      LOAD_EACH_ONCE: load.eachOnce ? "yes" : undefined,
    },
  });
  defer(() => running.child.kill());
  const speed = running.then(({ stdout, stderr }): Speed => {
    const { failed, ...speed } = JSON.parse(stdout.match(/^\{.*/m)?.[0] ?? "{}");
    if (failed === 0 && speed.rate > 0) return speed;
    throw new Error(
      `A run with a failed request, or no answer, does not count:\n${stdout}${stderr}`,
    );
  });
  const valuesLeft = async () => (await readFile(file, "utf8")).trimEnd().split("\n");
  return { speed, valuesLeft, stop: () => running.child.kill("SIGINT") };
}

export async function runOnce(load: Load): Promise<Speed> {
  return (await startLoad(load, DURATION)).speed;
}

/** The median run of each. They take turns, so that a slow spell of the machine weighs on all. */
export async function takingTurns<Runs extends Record<string, { rate: number }>>(
  contestants: { [Name in keyof Runs]: () => Promise<Runs[Name]> },
): Promise<Runs> {
  const all = Object.entries<() => Promise<{ rate: number }>>(contestants);
  const runs = all.map((): { rate: number }[] => []);
  for (let turn = 0; turn < RUNS; turn++) {
    for (const [index, [, run]] of all.entries()) runs[index].push(await run());
  }
  return Object.fromEntries(all.map(([name], index) => [name, median(name, runs[index])])) as Runs;
}

/** The run with the median rate. */
export async function measure(load: Load, beforeEach?: () => Promise<unknown>): Promise<Speed> {
  const runs: Speed[] = [];
  while (runs.length < RUNS) {
    await beforeEach?.();
    runs.push(await runOnce(load));
  }
  return median(load.path, runs);
}

/** Prints every rate too, so that the spread can be seen. */
export function median<Run extends { rate: number }>(what: string, runs: Run[]): Run {
  console.error(`  ${what}: ${runs.map(({ rate }) => rate.toFixed(1)).join(", ")} a second`);
  return runs.sort((a, b) => a.rate - b.rate)[Math.floor((runs.length - 1) / 2)];
}

export async function runLoginsOnce(load: Load): Promise<Speed> {
  await sleep(DRAIN_MS);
  return runOnce({ ...load, connections: LOGIN_CONNECTIONS });
}

export function measureLogins(load: Load, beforeEach?: () => Promise<unknown>): Promise<Speed> {
  return measure({ ...load, connections: LOGIN_CONNECTIONS }, () =>
    sleep(DRAIN_MS).then(beforeEach),
  );
}
