import { rm } from "node:fs/promises";
import sqlite from "node-sqlite3-wasm";
import type { Gapura } from "./gapura.ts";

/** Opens the SQLite database of a server that is not running. */
export async function editSqlite(
  gapura: Gapura,
  edit: (database: sqlite.Database) => void,
): Promise<void> {
  // The library wants this name for its own lock. Gapura makes the file anew at each start.
  await rm(gapura.path("data/gapura.db.lock"));
  const database = new sqlite.Database(gapura.path("data/gapura.db"));
  try {
    // This build of SQLite has no shared memory, and reads a WAL only under an exclusive lock.
    database.exec("PRAGMA locking_mode = EXCLUSIVE");
    edit(database);
  } finally {
    database.close();
  }
}

/** Makes a user's links and sign-ins older, since the binary's clock cannot be moved. */
export async function age(gapura: Gapura, email: string, minutes: number): Promise<void> {
  const ofUser = "WHERE uid = (SELECT uid FROM users WHERE email = ?)";
  const values = [minutes * 60_000, email];
  await gapura.stop();
  try {
    await editSqlite(gapura, (database) => {
      database.run(`UPDATE links SET valid_until = valid_until - ? ${ofUser}`, values);
      database.run(`UPDATE sessions SET auth_time = auth_time - ? ${ofUser}`, values);
    });
  } finally {
    await gapura.start();
  }
}
