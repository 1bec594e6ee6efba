import { setTimeout as sleep } from "node:timers/promises";
import { FORM_HEADERS } from "../../end2end/support/doors.ts";
import { confirmedPerson, enrol } from "../../end2end/support/factors.ts";
import type { Gapura, Settings } from "../../end2end/support/gapura.ts";
import { output } from "../../end2end/support/operator.ts";
import { DURATION, GROWTH, MANY_USERS, RUNS } from "../options.ts";
import { range } from "../people.ts";
import { compared, figure, type Row } from "../report.ts";
import { startGapura, withRegulars } from "../servers/gapura.ts";
import { insertHistory, mailbox, nameOf } from "../servers/gapura-history.ts";
import { startDurablePostgres } from "../servers/postgres.ts";
import { type Load, median, type Speed, startLoad } from "../wrk.ts";

const USERS = MANY_USERS * GROWTH;
const TIMINGS = 15;
const TARGET_MS = 200;
const CLICK_MS = 250;

/** `shows` proves that the answer is the page, and neither a refusal nor an empty list. */
type Page = { what: string; path: string; shows: RegExp };
/** Resolves with the milliseconds that the page took. */
type Open = (page: Page) => Promise<number>;

const SEEDED_USER = /\d@example\.com/;
const SOUGHT = Math.floor(USERS / 2);
const list = (query: Record<string, string>) => `/admin/users?${new URLSearchParams(query)}`;

const PAGES: Page[] = [
  { what: "the overview", path: "/admin", shows: /Google/ },
  { what: "the list of users", path: "/admin/users", shows: SEEDED_USER },
  { what: "its last page", path: list({ page: "last" }), shows: SEEDED_USER },
  {
    what: "a search by the start of one address",
    path: list({ q: mailbox(SOUGHT) }),
    shows: new RegExp(`${mailbox(SOUGHT)}example`),
  },
  {
    what: "a search by the start of one address in 16",
    path: list({ q: "sari" }),
    shows: /sari\.\w+\d@example\.com/,
  },
];
const INSIDE_NAMES: Page = {
  what: "a search inside names",
  path: list({ q: nameOf(SOUGHT).slice(1, -1), everywhere: "1" }),
  shows: new RegExp(nameOf(SOUGHT)),
};

async function signInAsOperator(gapura: Gapura): Promise<Open> {
  const person = await confirmedPerson(gapura);
  const { recoveryCodes } = await enrol(gapura, person);
  await output(gapura, ["operators", "add", person.email]);

  const url = `http://127.0.0.1:${gapura.port}`;
  const submit = async (form: string, fields: Record<string, string>, cookie = "") => {
    const [headers, body] = [{ ...FORM_HEADERS, cookie }, new URLSearchParams(fields)];
    const response = await fetch(`${url}/_fn/${form}`, { method: "POST", headers, body });
    return response.headers
      .getSetCookie()
      .map((line) => line.split(";")[0])
      .join("; ");
  };
  const pending = await submit("login", { email: person.email, password: person.password });
  const cookie = await submit("second_factor", { code: recoveryCodes[0] }, pending);

  return async ({ path, shows }) => {
    const start = performance.now();
    const response = await fetch(url + path, { headers: { cookie }, redirect: "manual" });
    const html = await response.text();
    const ms = performance.now() - start;
    if (response.status === 200 && shows.test(html)) return ms;
    throw new Error(`${path} answered ${response.status} without ${shows}:\n${html.slice(-2000)}`);
  };
}

/** The first, cold request counts too. */
async function timePage(open: Open, page: Page) {
  const times: number[] = [];
  for (const _ of range(TIMINGS)) times.push(await open(page));
  times.sort((a, b) => a - b);
  const [middle, slowest] = [times[(TIMINGS - 1) / 2], times[TIMINGS - 1]];
  return { slowest, text: `median ${figure(middle)} ms, slowest ${figure(slowest)} ms` };
}

async function whileClicking(open: Open, verify: Load): Promise<Speed> {
  const { speed } = await startLoad(verify, DURATION);
  const end = performance.now() + DURATION * 1000;
  const click = async () => {
    for (let count = 0; performance.now() < end; count++) {
      await Promise.all([open(PAGES[count % PAGES.length]), sleep(CLICK_MS)]);
    }
  };
  return (await Promise.all([speed, click()]))[0];
}

async function measureOn(database: string, settings: Settings): Promise<Row[]> {
  const gapura = await startGapura(settings);
  await gapura.stop();
  await insertHistory(gapura, USERS);
  const { verify } = await withRegulars(await gapura.start());
  const open = await signInAsOperator(gapura);

  const rows: Row[] = [];
  for (const page of [...PAGES, INSIDE_NAMES]) {
    const { slowest, text } = await timePage(open, page);
    const target = { text: `slowest under ${TARGET_MS} ms`, met: slowest < TARGET_MS };
    rows.push({
      what: `Console on ${database}, ${figure(USERS)} users: ${page.what}`,
      gapura: text,
      target: page === INSIDE_NAMES ? undefined : target,
    });
  }

  // In turns, so that noise is shared.
  const [alone, beside]: Speed[][] = [[], []];
  for (const _ of range(RUNS)) {
    alone.push(await (await startLoad(verify, DURATION)).speed);
    beside.push(await whileClicking(open, verify));
  }
  const what = `\`verify\` on ${database} while an operator opens a page every ${CLICK_MS} ms`;
  const [busy, quiet] = [median("verify with an operator", beside), median("verify alone", alone)];
  await gapura.stop();
  return [...rows, compared(what, busy, "Alone", quiet)];
}

export async function operatorConsole(): Promise<Row[]> {
  const onSqlite = await measureOn("SQLite", {});
  const { url, version } = await startDurablePostgres();
  return [...onSqlite, ...(await measureOn(`PostgreSQL ${version}`, { DATABASE_URL: url }))];
}
