// Fills Gapura's SQLite database far faster than sign-ins could.
import { createHash, createHmac, createPrivateKey, sign } from "node:crypto";
import { promisify } from "node:util";
import type { Gapura } from "../../end2end/support/gapura.ts";
import { newPerson } from "../../end2end/support/people.ts";
import { orderedId, PASSWORD, person } from "../people.ts";
import { inAnHour, unsignedToken, withSqlite, writeLines } from "../seeding.ts";
import { ISSUER } from "./gapura.ts";

const ID_LENGTH = 28;
const SIGNED_AT_ONCE = 1000;

export const databaseFile = (gapura: Gapura) => gapura.path("data/gapura.db");

/** Imports these people, who share one real hash of the password. */
export async function importUsers(gapura: Gapura, numbers: number[]): Promise<void> {
  const { uid } = await gapura.register(newPerson({ password: PASSWORD }));
  const { password_hash } = withSqlite(databaseFile(gapura), (database) =>
    database.prepare("SELECT password_hash FROM users WHERE uid = ?").get(uid),
  );
  // The stored form begins with the name of Gapura's rule for normalising passwords.
  const hash = password_hash.slice(password_hash.indexOf("$argon2"));
  function* lines() {
    yield "uid,email,name,password_hash";
    for (const number of numbers) {
      const { email, name } = person(number);
      yield `${orderedId(number, ID_LENGTH)},${email},${name},"${hash}"`;
    }
  }
  writeLines(gapura.path("users.csv"), lines());
  const { code, stdout, stderr } = await gapura.run(["import", "users.csv", "--json"]);
  if (code !== 0 || JSON.parse(stdout).imported !== numbers.length) {
    throw new Error(`The import left users out:\n${stdout.slice(-1000)}${stderr}`);
  }
}

/** Registers one user, and copies that row until there are `count`. */
export async function insertUsers(gapura: Gapura, count: number): Promise<void> {
  const { uid } = await gapura.register(newPerson({ password: PASSWORD }));
  const shared = `email_verified, name, role, disabled, language, password_hash,
    credentials_version, created_at, last_login_at`;
  const sql = `
    WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n + 1 < :count)
    INSERT INTO users (uid, email, ${shared})
    SELECT substr(printf('%07x', n) || hex(randomblob(16)), 1, ${ID_LENGTH}),
      printf('user%08d@example.com', n), ${shared}
    FROM (SELECT ${shared} FROM users WHERE uid = :uid) CROSS JOIN numbers`;
  withSqlite(databaseFile(gapura), (database) => database.prepare(sql).run({ uid, count }));
}

/** Spares imported users the second hash that replaces theirs at the first login. */
export function markHashesCurrent(gapura: Gapura): void {
  const sql = "UPDATE users SET password_hash = replace(password_hash, 'raw:', 'nfc:')";
  withSqlite(databaseFile(gapura), (database) => database.exec(sql));
}

/** Gives each imported user a session whose id is their uid. */
export function insertSessions(gapura: Gapura): void {
  const sql = `
    INSERT INTO sessions (id, uid, provider, cookie_hash, refresh_salt, auth_time, created_at,
      last_used_at, expires_at, exchanged_at, address, user_agent)
    SELECT uid, uid, 'password', hex(randomblob(22)), hex(randomblob(22)), :now, :now,
      :now, :now + 86400000, :now, '127.0.0.1', 'wrk'
    FROM users WHERE email LIKE 'user%' ORDER BY uid`;
  withSqlite(databaseFile(gapura), (database) => database.prepare(sql).run({ now: Date.now() }));
}

/** As src/crypto/refresh.rs makes them. */
function refreshToken(sessionId: string, salt: string): string {
  const keyed = (text: string) => createHmac("sha256", salt).update(text).digest("base64url");
  const body = `${sessionId}.${keyed("next:seed")}`;
  return `${body}.${keyed(`seal:${body}`)}`;
}

/** Gives each session a refresh token from an hour ago, and returns one in every `step`. */
export function insertRefreshTokens(gapura: Gapura, step: number): string[] {
  return withSqlite(databaseFile(gapura), (database) => {
    database.exec(`
      UPDATE sessions SET last_used_at = last_used_at - 3600000 WHERE id = uid;
      INSERT INTO refresh_tokens (session_id, generation, token_hash)
      SELECT id, 0, hex(randomblob(22)) FROM sessions WHERE id = uid ORDER BY id`);
    const chosen = "SELECT id, refresh_salt FROM sessions WHERE id = uid AND rowid % ? = 0";
    const keep = database.prepare("UPDATE refresh_tokens SET token_hash = ? WHERE session_id = ?");
    const sessions = database.prepare(chosen).all(step);
    return sessions.map(({ id, refresh_salt }) => {
      const token = refreshToken(id, refresh_salt);
      keep.run(createHash("sha256").update(token).digest("base64url"), id);
      return token;
    });
  });
}

function signingKey(gapura: Gapura) {
  return withSqlite(databaseFile(gapura), (database) =>
    database.prepare("SELECT kid, private_key FROM signing_keys").get(),
  );
}

/** Once restarted, `to` accepts the tokens that were signed for `from`. */
export function copySigningKey(from: Gapura, to: Gapura): void {
  const sql = "UPDATE signing_keys SET kid = :kid, private_key = :private_key";
  withSqlite(databaseFile(to), (database) => database.prepare(sql).run(signingKey(from)));
}

/** The claims that src/auth/tokens.rs gives an ID token. */
function claims(number: number) {
  const [id, exp] = [orderedId(number, ID_LENGTH), inAnHour()];
  const { email, name } = person(number);
  return {
    iss: ISSUER,
    aud: "gapura",
    sub: id,
    user_id: id,
    iat: exp - 3600,
    exp,
    auth_time: exp - 3600,
    jti: id,
    sid: id,
    email,
    email_verified: false,
    role: "customer",
    firebase: { identities: { email: [email] }, sign_in_provider: "password" },
    name,
  };
}

export async function signIdTokens(gapura: Gapura, numbers: number[]): Promise<string[]> {
  const { kid, private_key } = signingKey(gapura);
  const key = createPrivateKey(private_key);
  // With a callback, Node signs on its pool of threads.
  const signInPool = promisify(sign);
  const idToken = async (number: number) => {
    const text = unsignedToken({ alg: "RS256", kid }, claims(number));
    return `${text}.${(await signInPool("sha256", Buffer.from(text), key)).toString("base64url")}`;
  };
  const tokens: string[] = [];
  for (let start = 0; start < numbers.length; start += SIGNED_AT_ONCE) {
    tokens.push(...(await Promise.all(numbers.slice(start, start + SIGNED_AT_ONCE).map(idToken))));
  }
  return tokens;
}
