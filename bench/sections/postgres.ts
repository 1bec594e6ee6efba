import { compared, type Row, speed } from "../report.ts";
import { startGapura, withRegulars } from "../servers/gapura.ts";
import { startDurablePostgres } from "../servers/postgres.ts";
import { measure, measureLogins } from "../wrk.ts";

export async function postgres(): Promise<Row[]> {
  const { url, version } = await startDurablePostgres();
  const first = await startGapura({ DATABASE_URL: url });
  const { verify, login } = await withRegulars(first);
  const ports = [first.port, (await startGapura({ DATABASE_URL: url })).port];
  const rows: Row[] = [];
  for (const [route, load, run] of [
    ["verify", verify, measure],
    ["login", login, measureLogins],
  ] as const) {
    const [one, two] = [await run(load), await run({ ...load, ports })];
    const what = `\`${route}\` on PostgreSQL ${version} (fsync on)`;
    rows.push(
      { what: `${what}, one instance`, gapura: speed(one) },
      compared(`${what}, two instances and a wrk thread for each`, two, "One instance", one),
    );
  }
  return rows;
}
