// Runs the Gapura binary given as the first argument with every way in turned on, and local
// stand-ins for the providers. A second argument names a folder of examples/ to run with them.
import { once } from "node:events";
import { mkdir, writeFile } from "node:fs/promises";
import { resolve } from "node:path";
import {
  frontendSettings,
  openIdExampleFlags,
  startBackend,
  startFrontend,
  startOpenIdExample,
} from "../end2end/support/examples.ts";
import { ADMIN_SETTINGS, startNextjs } from "../end2end/support/nextjs.ts";
import { startStandIns } from "../end2end/support/provider/all.ts";
import { addSampleAccounts } from "../end2end/support/provider/samples.ts";
import { DemoGapura } from "./demo-gapura.ts";
import { printMessages } from "./demo-messages.ts";
import { addSampleUsers, createOperator, PASSWORD } from "./demo-samples.ts";

const DIRECTORY = "data/demo";
const ADMIN = { email: "admin@example.com", password: PASSWORD };
const KEY_NAME = "example-nextjs";
const CLIENT_NAME = "Example app";

const binary = resolve(process.argv[2]);
const port = process.env.PORT || "3000";
const url = `http://localhost:${port}`;
const exampleName = process.argv[3];
const examplePort = Number(process.env.EXAMPLE_PORT || 5173);

await mkdir(DIRECTORY, { recursive: true });
const standIns = await startStandIns(url);
addSampleAccounts(standIns);
const stopPrinting = await printMessages(`${DIRECTORY}/data`);

const gapura = new DemoGapura(binary, url, DIRECTORY, {
  ADDR: `127.0.0.1:${port}`,
  // A line for each request would bury the links and codes that are printed.
  LOG_LEVEL: "warn",
  SIGN_IN_METHODS: "password,passkey,anonymous,email-link,phone",
  PHONE_COUNTRIES: "62",
  ...standIns.settings,
  ...(exampleName && exampleName !== "openid" && frontendSettings(examplePort)),
  ...(exampleName === "nextjs" && ADMIN_SETTINGS),
});

/** A new key each time, since the file holds Gapura's URL and so its port. */
async function createKeyFile(): Promise<string> {
  const path = resolve(DIRECTORY, `${KEY_NAME}.json`);
  gapura.attempt(["service-keys", "revoke", KEY_NAME]);
  await writeFile(path, gapura.run(["service-keys", "create", KEY_NAME]), { mode: 0o600 });
  return path;
}

/** A new client each time, since its secret is shown only once. */
function createClient() {
  gapura.attempt(["clients", "delete", CLIENT_NAME]);
  const flags = openIdExampleFlags(examplePort);
  return JSON.parse(gapura.run(["clients", "create", CLIENT_NAME, ...flags, "--json"]));
}

function createAdmin({ email, password }: typeof ADMIN): void {
  if (gapura.hasUser(email)) return;
  gapura.run(
    ["users", "create", email, "--name", "Admin", "--role", "admin", "--verified"],
    password,
  );
}

async function startExample() {
  const options = { gapuraUrl: url, port: examplePort };
  if (exampleName === "backend") return startBackend(options);
  if (exampleName === "openid") return startOpenIdExample(options, createClient());
  if (exampleName !== "nextjs") return startFrontend(`examples/${exampleName}`, options);

  createAdmin(ADMIN);
  const onOutput = (text: string) => process.stdout.write(text);
  const app = await startNextjs({ ...options, keyFile: await createKeyFile(), onOutput });
  console.log(`${ADMIN.email} has the role admin, and the password ${ADMIN.password}.`);
  return app;
}

async function welcome() {
  console.log(`
Open ${example?.url ?? url}. Local stand-ins play the providers. Ctrl-C stops everything.
No mail or text is sent: links and codes are printed here. Try the number 0812-3456-7890.
`);
  if (example) return;
  await addSampleUsers(gapura, standIns);
  console.log(await createOperator(gapura));
}

const example = exampleName ? await startExample() : undefined;
const { server, ready } = gapura.serve();
const exited = once(server, "exit");
for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => server.kill(signal));
if (await ready) await welcome().catch((error) => console.error(`No samples: ${error.message}`));

const [code] = await exited;
await example?.stop();
await standIns.stop();
stopPrinting();
process.exitCode = code ?? 1;
