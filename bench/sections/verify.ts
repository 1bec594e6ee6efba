import { REGULARS } from "../people.ts";
import { compared, type Row } from "../report.ts";
import { startBetterAuth } from "../servers/better-auth.ts";
import { startGapura, withRegulars } from "../servers/gapura.ts";
import { startPocketBase } from "../servers/pocketbase.ts";
import { measure } from "../wrk.ts";

export async function verify(): Promise<Row[]> {
  const gapura = await measure((await withRegulars(await startGapura())).verify);
  const pocketBase = await measure((await startPocketBase()).verify);
  const betterAuth = await measure((await startBetterAuth()).verify);
  const what = `\`verify\`, ${REGULARS.length} users' tokens`;
  return [
    compared(what, gapura, "PocketBase `auth-refresh`", pocketBase, 7),
    compared(what, gapura, "Better Auth `get-session`", betterAuth),
  ];
}
