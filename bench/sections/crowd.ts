import { Chains } from "../chains.ts";
import { CONNECTIONS, GROWTH, MANY_USERS } from "../options.ts";
import { compared, figure, type Row } from "../report.ts";
import { startGapura } from "../servers/gapura.ts";
import { insertRefreshTokens, insertSessions, insertUsers } from "../servers/gapura-crowd.ts";
import { takingTurns } from "../wrk.ts";

export async function crowd(): Promise<Row[]> {
  const users = MANY_USERS * GROWTH;
  const gapura = await startGapura();
  await insertUsers(gapura, users);
  insertSessions(gapura);
  const manyChains = new Chains(gapura, insertRefreshTokens(gapura, GROWTH));
  const fewChains = await Chains.ofNewUsers(await startGapura());
  const { many, few } = await takingTurns({
    many: () => manyChains.run(),
    few: () => fewChains.run(),
  });
  const what = `\`refresh\` with rotation, ${figure(users)} users, spread over ${figure(MANY_USERS)} sessions`;
  return [compared(what, many, `${CONNECTIONS} users`, few)];
}
