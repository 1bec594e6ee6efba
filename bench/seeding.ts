import { appendFileSync, closeSync, fsyncSync, openSync } from "node:fs";
import { createRequire } from "node:module";

type Statement = {
  run(...values: unknown[]): void;
  get(...values: unknown[]): Record<string, string>;
  all(...values: unknown[]): Record<string, string>[];
};
type Database = { exec(sql: string): void; prepare(sql: string): Statement; close(): void };

/** Runs `work` in one transaction. */
export function withSqlite<T>(file: string, work: (database: Database) => T): T {
  // Required rather than imported, so that types check where bench/ has no packages installed.
  const Sqlite = createRequire(import.meta.url)("better-sqlite3");
  const database: Database = new Sqlite(file, { fileMustExist: true });
  try {
    database.exec("PRAGMA cache_size = -262144; BEGIN IMMEDIATE");
    const result = work(database);
    database.exec("COMMIT; PRAGMA wal_checkpoint(TRUNCATE)");
    return result;
  } finally {
    database.close();
  }
}

/** Synchronous, so that it does not queue behind token signing in Node's pool of threads. */
export function writeLines(path: string, lines: Iterable<string>): void {
  const file = openSync(path, "w");
  let batch = "";
  for (const line of lines) {
    batch += `${line}\n`;
    if (batch.length < 2 ** 20) continue;
    appendFileSync(file, batch);
    batch = "";
  }
  appendFileSync(file, batch);
  // Otherwise the disk would still be busy with it during the measurement.
  fsyncSync(file);
  closeSync(file);
}

export function unsignedToken(header: object, claims: object): string {
  const encode = (part: object) => Buffer.from(JSON.stringify(part)).toString("base64url");
  return `${encode({ typ: "JWT", ...header })}.${encode(claims)}`;
}

export const inAnHour = () => Math.floor(Date.now() / 1000) + 3600;
