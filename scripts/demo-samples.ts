// Gives the demo's console something to show, and an operator to see it.
import { type TOTP, URI } from "otpauth";
import type { StandIns } from "../end2end/support/provider/all.ts";
import type { DemoGapura } from "./demo-gapura.ts";

export const PASSWORD = "kopi-tubruk";
const OPERATOR = "operator@example.com";
const KINDS = ["Customer", "Subscriber", "Agent", "Courier", "Disabled"];

const addressOf = (kind: string) => `sample.${kind.toLowerCase()}@example.com`;

/** Only at the first start, so that what a visitor does to them lasts. */
export async function addSampleUsers(gapura: DemoGapura, standIns: StandIns): Promise<void> {
  if (gapura.hasUser(OPERATOR)) return;
  for (const kind of KINDS) {
    const email = addressOf(kind);
    if (gapura.hasUser(email)) continue;
    gapura.run(["users", "create", email, "--name", `Sample ${kind}`, "--verified"], PASSWORD);
    await gapura.signIn("login", { email, password: PASSWORD });
  }
  await gapura.post("login", { email: addressOf("Customer"), password: "a wrong password" });
  gapura.run(["users", "set-claims", addressOf("Subscriber"), '{"plan": "pro"}']);
  gapura.run(["users", "set-role", addressOf("Agent"), "agent"]);
  gapura.run(["users", "set-role", addressOf("Courier"), "courier"]);
  gapura.run(["users", "disable", addressOf("Disabled")]);

  await gapura.signIn("anonymous", {});
  for (const provider of [standIns.github, standIns.facebook]) {
    const { label } = provider;
    const holder = { sub: "1003", name: `Sample ${label} User`, email: addressOf(label) };
    await gapura.signIn("provider", await provider.credential(provider.addAccount(holder)));
  }
}

/** A new account each time, since recovery codes are shown only once. Returns how to get in. */
export async function createOperator(gapura: DemoGapura): Promise<string> {
  gapura.attempt(["users", "delete", OPERATOR, "--yes"]);
  gapura.run(["users", "create", OPERATOR, "--name", "Sample Operator", "--verified"], PASSWORD);
  const idToken = await gapura.signIn("login", { email: OPERATOR, password: PASSWORD });
  const { sessionInfo, uri } = await gapura.call("start-totp", {}, idToken);
  const code = (URI.parse(uri) as TOTP).generate();
  const { recoveryCodes } = await gapura.call("finish-totp", { sessionInfo, code }, idToken);
  gapura.run(["operators", "add", OPERATOR]);
  return [
    `The console is at ${gapura.url}/admin. Log in as ${OPERATOR} with the password ${PASSWORD},`,
    "then give one of these recovery codes. Each works once, and a restart brings new ones.",
    ...recoveryCodes.slice(0, 5).map((code: string) => `  ${code}`),
  ].join("\n");
}
