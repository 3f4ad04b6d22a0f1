// Our shared endings, judged by the Public Suffix List.
import { readFileSync } from "node:fs";
import { siteOf } from "../../src/insight/sites.ts";
import { toolPath } from "../support/tools.mjs";
import { assert, suite } from "../support/vault.mjs";

const test = suite("the Public Suffix List");
const rulesIn = (text) => text.split("\n").filter((line) => line && !line.startsWith("//"));
const [official, submitted] = readFileSync(toolPath("publicsuffix"), "utf8")
  .split("// ===END ICANN")
  .map(rulesIn);
const listed = new Set([...official, ...submitted]);
const countries = official.filter((rule) => /^\w\w$/.test(rule));
const isShared = (ending) => siteOf(`a.b.${ending}`) === `b.${ending}`;

test("every country's ending of two letters, or for a common kind of owner, is shared", () => {
  const endings = official.filter((rule) => /^(\w\w|com|net|org|edu|gov|gob|gouv|mil|sch)\.\w\w$/.test(rule));
  assert.ok(endings.length > 1000);
  assert.equal(
    endings.filter((ending) => !isShared(ending)),
    [],
  );
});

test("any other name of two characters is a site, but for co and ac", () => {
  const characters = [..."abcdefghijklmnopqrstuvwxyz0123456789"];
  const labels = characters
    .flatMap((a) => characters.map((b) => a + b))
    .filter((name) => !/co|ac/.test(name));
  const sites = countries.flatMap((top) => labels.map((label) => `${label}.${top}`));
  assert.ok(sites.length > 200_000);
  assert.equal(
    sites.filter((site) => !listed.has(site) && isShared(site)),
    [],
  );
});

test("longer endings and those of hosting firms are shared, as the list has them", () => {
  const endings =
    "police.uk school.nz kiev.ua waw.pl k12.ca.us sp.gov.br vic.edu.au github.io gitlab.io pages.dev workers.dev fly.dev web.app vercel.app netlify.app herokuapp.com appspot.com myshopify.com firebaseapp.com onrender.com azurewebsites.net cloudfront.net ddns.net duckdns.org dyndns.org synology.me blogspot.com blogspot.co.uk";
  for (const ending of endings.split(" ")) assert.ok(listed.has(ending) && isShared(ending), ending);
});

test.run();
