import { expect, test } from "../support/fixtures.ts";

test("a person registers, then logs in by API and on the page", { tag: "@install" }, async ({
  gapura,
  page,
  pages,
}) => {
  const person = await gapura.register();
  const { idToken } = await gapura.signIn(person);
  const { user } = await gapura.ok("verify", { idToken });
  expect(user).toMatchObject({ uid: person.uid, email: person.email });

  const wasm = page.waitForResponse("**/*.wasm");
  await pages.signIn(person);
  expect((await wasm).status()).toBe(200);
});
