// Gives either database what years of use would: varied users, and a month of counts.
import { randomBytes, randomInt } from "node:crypto";
import type { Gapura } from "../../end2end/support/gapura.ts";
import { range } from "../people.ts";
import { withSqlite, writeLines } from "../seeding.ts";
import { databaseFile } from "./gapura-crowd.ts";
import { psql } from "./postgres.ts";

const DAY = 86_400_000;
const HISTORY = 5 * 365 * DAY;
const GIVEN = "Adi Ayu Bayu Budi Citra Dewi Eka Fajar Indah Joko Lina Putri Rina Sari Tono Wayan";
const FAMILY = "Gunawan Halim Hidayat Kusuma Lubis Nasution Pratama Santoso Siregar Wijaya Yusuf";
const [GIVEN_NAMES, FAMILY_NAMES] = [GIVEN.split(" "), FAMILY.split(" ")];
const METHODS = ["password", "google.com", "passkey", "phone", "apple.com"];
/** As long as a real one, since the width of a row decides how long a scan takes. */
const HASH = `nfc:$argon2id$v=19$m=19456,t=2,p=1$${"A".repeat(22)}$${"A".repeat(43)}`;

type Values = Record<string, string | number | null>;

/** The start of one user's address, and of no other's. */
export function mailbox(number: number): string {
  return `${nameOf(number).toLowerCase().replace(" ", ".")}${number}@`;
}

export function nameOf(number: number): string {
  const given = GIVEN_NAMES[number % GIVEN_NAMES.length];
  return `${given} ${FAMILY_NAMES[number % FAMILY_NAMES.length]}`;
}

/** Uids, addresses and times each have an order of their own, as after an import. */
function* users(count: number): Generator<Values> {
  const now = Date.now();
  for (let number = 0; number < count; number++) {
    const age = randomInt(DAY, HISTORY);
    yield {
      uid: randomBytes(14).toString("hex"),
      email: `${mailbox(number)}example.com`,
      email_verified: Number(number % 5 > 0),
      phone: number % 3 ? null : `+62812${String(number).padStart(8, "0")}`,
      name: nameOf(number),
      role: number % 100 ? "customer" : "agent",
      disabled: Number(number % 97 === 0),
      language: "id",
      password_hash: HASH,
      credentials_version: 0,
      created_at: now - age,
      last_login_at: now - randomInt(age),
    };
  }
}

/** Up to yesterday: the server counts today itself. */
function tallies(): Values[] {
  const today = Math.floor(Date.now() / DAY);
  return range(30).flatMap((ago) =>
    ["sign_up", "sign_in", "failure"].flatMap((kind) =>
      METHODS.map((method) => ({
        day: today - 1 - ago,
        kind,
        method,
        total: randomInt(1, 20_000),
      })),
    ),
  );
}

function insertIntoSqlite(gapura: Gapura, table: string, rows: () => Iterable<Values>): void {
  const [first] = rows();
  const columns = Object.keys(first);
  const sql = `INSERT INTO ${table} (${columns}) VALUES (${columns.map((name) => `:${name}`)})`;
  withSqlite(databaseFile(gapura), (database) => {
    const insert = database.prepare(sql);
    for (const row of rows()) insert.run(row);
  });
}

async function copyIntoPostgres(gapura: Gapura, table: string, rows: () => Iterable<Values>) {
  const [first] = rows();
  const [url, file] = [gapura.settings.DATABASE_URL, gapura.path(`${table}.tsv`)];
  function* lines() {
    for (const row of rows()) yield Object.values(row).join("\t");
  }
  writeLines(file, lines());
  await psql(url, `\\copy ${table} (${Object.keys(first)}) FROM '${file}' NULL ''`);
  // Otherwise autovacuum and the checkpoint would do this during the measurement.
  await psql(url, `VACUUM ANALYZE ${table}`);
  await psql(url, "CHECKPOINT");
}

export async function insertHistory(gapura: Gapura, count: number): Promise<void> {
  const insert = gapura.settings.DATABASE_URL ? copyIntoPostgres : insertIntoSqlite;
  await insert(gapura, "users", () => users(count));
  await insert(gapura, "daily_tallies", tallies);
}
