import { EMPTY_INDEX, search, updateIndex } from "../../src/insight/search.ts";
import { assert, dataOf, put, seeded, suite } from "../support/vault.mjs";
import { entryOf } from "./entries.mjs";

const test = suite("search");
const everything = () => true;
const titles = (index, query, order = "name", keep = everything) =>
  search(index, query, order, keep).map(({ content }) => content.title);
const indexOf = (items) => updateIndex(EMPTY_INDEX, items.map(entryOf));
const sites = (...urls) => indexOf(urls.map((url, place) => ({ title: `${place}`, urls: [url] })));

function finds(index, cases) {
  for (const [query, found] of Object.entries(cases)) assert.is(titles(index, query).join(), found, query);
}

const data = dataOf(
  { title: "Notes", notes: "the BANK's address" },
  { title: "Login", urls: ["https://bank.example"], tags: ["Money"] },
  { title: "Riverbank" },
  { title: "My bank", username: "Zoë" },
  { title: "Banking" },
  { title: "Bänk" },
  {
    title: "Straße Łódź",
    password: "bank",
    totp: "bank",
    fields: [{ name: "x", value: "bank", hidden: true }],
  },
);

test("best match first, and never by a secret", async () => {
  finds(await updateIndex(EMPTY_INDEX, data.all), { bank: "Bänk,Banking,My bank,Riverbank,Login,Notes" });
});

test("case and accents do not matter, and every word must match", async () => {
  finds(await updateIndex(EMPTY_INDEX, data.all), {
    ZOE: "My bank",
    "strasse lodz": "Straße Łódź",
    "bánk money": "Login",
    "bank nothing": "",
    "([": "",
    "[.": "",
    "a.b(/": "",
    [`${"a".repeat(100_000)}.example`]: "",
  });
});

test("an edit shows in the next index, and not in the last", async () => {
  const index = await updateIndex(EMPTY_INDEX, data.all);
  const { all } = put(data, "id0", { title: "Aardvark" });
  const next = await updateIndex(index, all);
  assert.equal([titles(next, "")[0], titles(next, "address"), titles(next, "").length], ["Aardvark", [], 7]);
  assert.equal(titles(index, "address"), ["Notes"]);
  assert.is(next.all, all);
  assert.is(next.tags, index.tags);
});

test("extra fields are found by name, and by value unless hidden", async () => {
  const fields = [
    { name: "Host", value: "10.20.30.40", hidden: false },
    { name: "Deploy token", value: "zzz", hidden: true },
  ];
  finds(await indexOf([{ title: "Rack", fields }]), {
    "10.20.30.40": "Rack",
    "deploy token": "Rack",
    zzz: "",
  });
});

test("an address finds its site, closest host first", async () => {
  const index = await sites(
    "https://b.site.example",
    "https://deep.login.site.example",
    "https://me:pw@login.site.example:8443/a",
    "WWW.Site.example",
    "https://mysite.example",
  );
  finds(index, {
    "site.example": "3,0,2,1",
    "www.site.example/a?next=%2F": "3,0,2,1",
    "HTTPS://site.example.:444/?to=me@else.example": "3,0,2,1",
    "https://site.example?to=me@else.example": "3,0,2,1",
    "login.site.example": "2,1,3,0",
    "https://a.site.example/": "3,0,1,2",
  });
});

test("on one host the port decides, and then the longest shared path", async () => {
  const index = await sites(
    "http://nas.example:8000/east/app",
    "http://nas.example:9002",
    "https://nas.example/east/app/",
    "https://nas.example:443/West/app",
    "nas.example",
    "https://a.nas.example:9002/west/app/login",
  );
  finds(index, {
    "http://nas.example:9002/west/app/login": "1,3,4,2,0,5",
    "https://nas.example/west/app/login?next=/east": "3,4,2,1,0,5",
    "nas.example:8000": "0,4,2,3,1,5",
    "nas.example/eastern": "4,2,3,1,0,5",
  });
});

test("punycode and Unicode are one host", async () => {
  finds(await sites("https://www.Küchenhaus.example/", "https://xn--e1afmkfd.xn--p1ai", "other.example"), {
    "https://www.xn--kchenhaus-q9a.example/login": "0",
    "ku\u0308chenhaus.example": "0",
    kuchenhaus: "0",
    "https://вход.пример.рф/": "1",
  });
});

test("hyphens do not matter, nor the kind of kana", async () => {
  finds(
    await indexOf([{ title: "Home Wi-Fi" }, { title: "WiFi" }, { title: "アマゾン" }, { title: "らくてん" }]),
    {
      wifi: "WiFi,Home Wi-Fi",
      "wi-fi": "WiFi,Home Wi-Fi",
      "wi-": "WiFi,Home Wi-Fi",
      あまぞん: "アマゾン",
      ﾗｸﾃﾝ: "らくてん",
    },
  );
});

test("a code's link is not searched, wherever it stands", async () => {
  const link = "otpauth://totp/A b:c?secret=MFRGGZDFMZTWQ2LK";
  const index = await indexOf([{ title: "One", urls: [link], notes: `drawer\n${link}` }]);
  finds(index, { MFRGG: "", drawer: "One" });
});

test("a short name under a country is a site", async () => {
  for (const site of ["wp.pl", "vk.ru", "ns.nl", "o2.de", "vg.no"])
    finds(await sites(`https://${site}`), { [`https://mail.${site}/`]: "0" });
});

test("an address never finds a neighbour", async () => {
  for (const ending of ["co.uk", "com.au", "ne.jp", "github.io", "pages.dev", "blogspot.com", "com"]) {
    const index = await sites(`https://bank.${ending}/a`, `https://mybank.${ending}/a`, `shop.${ending}`);
    finds(index, { [`bank.${ending}`]: "0", [`bank.${ending}/a`]: "0", [`http://x.bank.${ending}`]: "0" });
    finds(index, { [`https://other.${ending}`]: "" });
  }
  finds(
    await sites("10.0.0.1", "http://10.0.0.12", "110.0.0.1", "10.9.0.1", "http://[::1]:80", "localhost:1"),
    {
      "10.0.0.1": "0",
      "http://10.0.0.1:8080/admin": "0",
      "http://[::1]/a": "4",
      "http://[::2]/a": "",
      "http://localhost:3000/": "5",
    },
  );
});

test("e-mail addresses, dotted titles and half-typed addresses are found as text", async () => {
  const index = await indexOf([
    { title: "Node.js", username: "mira.k@mail.example", notes: "at 10:30, in work/vpn" },
    { title: "Mail", urls: ["https://mail.example"] },
  ]);
  finds(index, {
    "node.js": "Node.js",
    "node.": "Node.js",
    "ode.": "Node.js",
    ".js": "Node.js",
    "mira.k@mail.example": "Node.js",
    "@mail.example": "Node.js",
    "mail.example": "Mail,Node.js",
    "mail.exa": "Mail,Node.js",
    "10:30": "Node.js",
    "0:30": "Node.js",
    "work/vpn": "Node.js",
    "rk/vp": "Node.js",
  });
});

test("after any changes, both orders, the tags and the kinds are those of a plain sort", async () => {
  const random = seeded(5);
  const below = (limit) => Math.floor(random() * limit);
  const make = (_, place) => {
    const tags = [`t${below(3000)}`];
    const gone = random() < 0.1;
    const trashed = !gone && random() < 0.2;
    const kind = ["login", "card", "note"][below(3)];
    const title = `n${below(900)}`;
    return entryOf({ title, kind, at: below(50), tags: gone ? [] : tags, gone, trashed }, place);
  };
  const compare = (a, b) => Number(a > b) - Number(a < b);
  const ids = (entries) => entries.map(({ id }) => id).join();
  const keep = ({ content }) => content.at !== 7;
  let [all, index] = [[], EMPTY_INDEX];
  for (const [length, share] of [
    [13_000, 1],
    [13_000, 0.001],
    [13_001, 0],
    [14_000, 0.9],
    [20, 0],
  ]) {
    all = Array.from({ length }, (_, place) => (random() >= share && all[place]) || make(_, place));
    index = await updateIndex(index, all);
    const listed = all.filter((entry) => !entry.gone && keep(entry));
    const byName = listed.toSorted((a, b) => compare(a.content.title, b.content.title));
    assert.is(ids(search(index, "", "name", keep)), ids(byName));
    const byChange = byName.toSorted((a, b) => b.content.at - a.content.at);
    assert.is(ids(search(index, "", "changed", keep)), ids(byChange));
    assert.is(ids(search(index, "n", "changed", keep)), ids(byChange));
    const tags = all.flatMap(({ trashed, content }) => (trashed ? [] : content.tags));
    assert.equal(index.tags, [...new Set(tags)].sort());
    const kinds = all.flatMap(({ gone, content }) => (gone ? [] : content.kind));
    const uses = [...new Set(kinds)].map((kind) => [kind, kinds.filter((other) => other === kind).length]);
    assert.equal([...index.kindUses].sort(), uses.sort());
  }
});

test.run();
