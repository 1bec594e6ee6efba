import { inBench, launch, output } from "../processes.ts";

export const psql = (url: string, sql: string) => output("psql", "-XAt", "-c", sql, url);

export async function startDurablePostgres() {
  // The script keeps its server for as long as `cat` has input.
  const hold = ["sh", "-c", 'echo "$GAPURA_TEST_POSTGRES_URL"; exec cat'];
  const { line: url } = await launch(inBench("../scripts/with-postgres.sh"), hold, "postgres://");
  const query = (sql: string) => psql(url, sql);
  // The script turns fsync off for the tests' sake.
  await query("ALTER SYSTEM SET fsync = on");
  await query("SELECT pg_reload_conf(), pg_sleep(0.2)");
  if ((await query("SHOW fsync")) !== "on") throw new Error("PostgreSQL's fsync stayed off");
  await query("CHECKPOINT");
  return { url, version: (await query("SHOW server_version")).split(" ")[0] };
}
