import type { Gapura } from "../../end2end/support/gapura.ts";
import { Chains } from "../chains.ts";
import { compared, type Row, speed } from "../report.ts";
import { startGapura, withRegulars } from "../servers/gapura.ts";
import { startDurablePostgres } from "../servers/postgres.ts";
import { measure, measureLogins, type Speed, takingTurns } from "../wrk.ts";

export async function postgres(): Promise<Row[]> {
  const { url, version } = await startDurablePostgres();
  const first = await startGapura({ DATABASE_URL: url });
  const { verify, login } = await withRegulars(first);
  const second = await startGapura({ DATABASE_URL: url });
  const ports = [first.port, second.port];
  const rows: Row[] = [];
  const report = (route: string, one: Speed, two: Speed) => {
    const what = `\`${route}\` on PostgreSQL ${version} (fsync on)`;
    rows.push(
      { what: `${what}, one instance`, gapura: speed(one) },
      compared(`${what}, two instances and a wrk thread for each`, two, "One instance", one),
    );
  };
  for (const [route, load, run] of [
    ["verify", verify, measure],
    ["login", login, measureLogins],
  ] as const) {
    report(route, await run(load), await run({ ...load, ports }));
  }
  const chains = await Chains.ofNewUsers(first);
  const refreshOn = (instances: Gapura[]) => async () => {
    for (const instance of instances) await chains.warmUp(instance);
    return chains.run(instances.map(({ port }) => port));
  };
  const { one, two } = await takingTurns({
    one: refreshOn([first]),
    two: refreshOn([first, second]),
  });
  report("refresh", one, two);
  return rows;
}
