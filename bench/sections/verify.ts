import { REGULARS } from "../people.ts";
import { compared, type Row } from "../report.ts";
import { startBetterAuth } from "../servers/better-auth.ts";
import { startGapura, withRegulars } from "../servers/gapura.ts";
import { startPocketBase } from "../servers/pocketbase.ts";
import { measure, runOnce, takingTurns } from "../wrk.ts";

export async function verify(): Promise<Row[]> {
  const [ours, peer] = [await withRegulars(await startGapura()), await startPocketBase()];
  const { gapura, pocketBase } = await takingTurns({
    gapura: () => runOnce(ours.verify),
    pocketBase: () => runOnce(peer.verify),
  });
  // Apart, since its backlog would run on into the next turn.
  const betterAuth = await measure((await startBetterAuth()).verify);
  const what = `\`verify\`, ${REGULARS.length} users' tokens`;
  return [
    compared(what, gapura, "PocketBase `auth-refresh`", pocketBase, 7),
    compared(what, gapura, "Better Auth `get-session`", betterAuth),
  ];
}
