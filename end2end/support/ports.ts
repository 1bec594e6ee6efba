import { randomInt } from "node:crypto";
import { once } from "node:events";
import { type AddressInfo, createServer, type Server } from "node:net";

/** Makes `server` listen on a loopback port that the system picks. */
export async function listen(server: Server): Promise<number> {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return (server.address() as AddressInfo).port;
}

/** Below those that the system hands out, and above those that browsers refuse. */
const FIRST_PORT = 11_000;
const PORTS_PER_WORKER = 1000;
const ownRange = FIRST_PORT + (Number(process.env.TEST_PARALLEL_INDEX ?? 0) % 8) * PORTS_PER_WORKER;
let offset = randomInt(PORTS_PER_WORKER);

/** For a program that binds it later. Meanwhile neither the system nor another worker can take it. */
export async function freePort(): Promise<number> {
  for (let tries = 0; tries < PORTS_PER_WORKER; tries++) {
    const [port, server] = [ownRange + (offset++ % PORTS_PER_WORKER), createServer()];
    try {
      await once(server.listen(port, "127.0.0.1"), "listening");
    } catch {
      continue;
    }
    await once(server.close(), "close");
    return port;
  }
  throw new Error(`No port is free from ${ownRange} on`);
}
