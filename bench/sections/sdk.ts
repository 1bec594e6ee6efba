import { TOOLKIT } from "../../end2end/support/doors.ts";
import { codeExchanges } from "../codes.ts";
import { compared, figure, type Row, speed } from "../report.ts";
import { startGapura, withRegulars } from "../servers/gapura.ts";
import { startPocketBase } from "../servers/pocketbase.ts";
import { runLoginsOnce, runOnce, takingTurns } from "../wrk.ts";

export async function sdk(): Promise<Row[]> {
  const gapura = await startGapura();
  const loads = await withRegulars(gapura);
  const { lookup, verify } = await takingTurns({
    lookup: () => runOnce({ ...loads.verify, path: `${TOOLKIT}:lookup` }),
    verify: () => runOnce(loads.verify),
  });
  const freshCodes = await codeExchanges(gapura);
  const { exchange } = await takingTurns({ exchange: async () => runOnce(await freshCodes()) });
  const peer = await startPocketBase();
  const { signIn, pocketBase } = await takingTurns({
    signIn: () => runLoginsOnce({ ...loads.login, script: "sign-in.lua" }),
    pocketBase: () => runLoginsOnce(peer.login),
  });
  return [
    compared("The SDK's lookup", lookup, "`verify`", verify, 0.5),
    {
      what: "The SDK's whole sign-in: login, exchange and lookup",
      gapura: `${figure(signIn.rate)}/s`,
      beside: `PocketBase's login: ${figure(pocketBase.rate)}/s`,
      ratio: signIn.rate / pocketBase.rate,
    },
    { what: "An OpenID code exchange, with PKCE and a refresh token", gapura: speed(exchange) },
  ];
}
