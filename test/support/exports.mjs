// Other managers' files, made up for the tests, and the means to read them.

import { createCipheriv, createHmac, pbkdf2Sync } from "node:crypto";
import { readFileSync } from "node:fs";
import { deflateRawSync, gzipSync } from "node:zlib";
import { readFile } from "../../src/exchange/read-file.ts";
import { listTally } from "../../src/exchange/reading.ts";
import { EMPTY_VAULT } from "../../src/vault/entries/vault-data.ts";
import { NOW } from "./vault.mjs";

export const read = (bytes, options) => readFile(new Blob([bytes]), { now: NOW, ...options });
export const sample = (name) => readFileSync(new URL(`../fixtures/imports/${name}`, import.meta.url));
export const report = (name) => readFileSync(new URL(`../fixtures/reports/${name}`, import.meta.url));
/** An empty vault with a secret, from which imported entries get their ids. */
export const KEYED_VAULT = { ...EMPTY_VAULT, vaultSecret: Buffer.alloc(32, 7).toString("base64") };
export const SECRET = "MFRGGZDFMZTWQ2LKNNWG23TPOBYXE43U";
export const LIBRARY = {
  title: "Library",
  username: "mira",
  password: "Heron-41-tide",
  urls: ["https://library.example"],
};
export const messagesOf = ({ leftOut, warnings }) =>
  [...listTally(leftOut), ...listTally(warnings)].join("\n");

/** Only what is set, with fields as `name=value`, and a `*` before those that are hidden. */
export function brief({ at, source, fields, kind, ...content }) {
  if (kind !== "login") content.kind = kind;
  const named = fields.map(({ name, value, hidden }) => `${hidden ? "*" : ""}${name}=${value}`);
  return Object.fromEntries(
    Object.entries({ ...content, fields: named }).filter(([, value]) => value === true || value?.length),
  );
}

export const readBriefly = async (bytes, options) =>
  (await read(bytes, options)).entries.map((entry) => brief(entry.versions[0]));

/** As Proton writes them: the local headers carry no sizes. `declared` lies about the inflated size. */
export function zip(files, { stored = false, declared, flags = 8 } = {}) {
  const [parts, directory] = [[], []];
  for (const [path, content] of Object.entries(files)) {
    const [name, data] = [Buffer.from(path), Buffer.from(content)];
    const packed = stored ? data : deflateRawSync(data);
    const [local, listing] = [Buffer.alloc(30), Buffer.alloc(46)];
    local.writeUInt32LE(0x04034b50);
    local.writeUInt16LE(name.length, 26);
    listing.writeUInt32LE(0x02014b50);
    listing.writeUInt16LE(flags, 8);
    listing.writeUInt16LE(stored ? 0 : 8, 10);
    gzipSync(data).subarray(-8, -4).copy(listing, 16);
    listing.writeUInt32LE(packed.length, 20);
    listing.writeUInt32LE(declared ?? data.length, 24);
    listing.writeUInt16LE(name.length, 28);
    listing.writeUInt32LE(Buffer.concat(parts).length, 42);
    parts.push(local, name, packed);
    directory.push(listing, name);
  }
  const end = Buffer.alloc(22);
  end.writeUInt32LE(0x06054b50);
  end.writeUInt32LE(Buffer.concat(directory).length, 12);
  end.writeUInt32LE(Buffer.concat(parts).length, 16);
  return Buffer.concat([...parts, ...directory, end]);
}

export function protectedBitwarden(text, password, derived) {
  const salt = "c2FsdCBhcyB0ZXh0IQ==";
  const master = derived ?? pbkdf2Sync(password, salt, 50, 32, "sha256");
  const mac = (key, data) => createHmac("sha256", key).update(data).digest();
  function seal(plain) {
    const iv = Buffer.alloc(16, plain.length);
    const cipher = createCipheriv("aes-256-cbc", mac(master, "enc\x01"), iv);
    const data = Buffer.concat([cipher.update(plain), cipher.final()]);
    return `2.${[iv, data, mac(mac(master, "mac\x01"), Buffer.concat([iv, data]))].map((part) => part.toString("base64")).join("|")}`;
  }
  return {
    encrypted: true,
    passwordProtected: true,
    salt,
    kdfType: 0,
    kdfIterations: 50,
    encKeyValidation_DO_NOT_EDIT: seal("uuid"),
    data: seal(text),
  };
}

export const BITWARDEN = JSON.stringify({
  encrypted: false,
  folders: [{ id: "f", name: "Home/Bills" }],
  items: [
    {
      type: 1,
      name: "Power",
      folderId: "f",
      favorite: true,
      notes: "\n meter 7 ",
      collectionIds: [null],
      creationDate: "2020-01-02T03:04:05.000Z",
      revisionDate: "2022-01-01T00:00:00.000Z",
      login: {
        username: "007",
        password: " pw ",
        totp: "JBSWY3DP",
        uris: [{ uri: "https://a.test" }, { uri: null }],
        fido2Credentials: [{}],
      },
      fields: [{ name: "Word", value: " w ", type: 1 }],
      passwordHistory: [{ password: "older", lastUsedDate: "2021-01-01T00:00:00.000Z" }],
    },
    {
      type: 3,
      name: "Card",
      deletedDate: "2023-01-01T00:00:00Z",
      login: null,
      card: { brand: "Visa", number: "4000", code: null },
    },
  ],
});

export const ONE_PASSWORD = JSON.stringify({
  accounts: [
    {
      vaults: [
        {
          attrs: { name: "Own" },
          items: [
            {
              favIndex: 1,
              createdAt: 1600000000,
              updatedAt: 1700000000,
              state: "archived",
              overview: {
                title: "Mail",
                url: "https://m.test",
                urls: [{ url: "https://m.test" }, { url: "https://n.test" }],
                tags: ["t"],
              },
              details: {
                loginFields: [
                  { designation: "username", value: "me" },
                  { designation: "password", value: "pw" },
                  { name: "memo", value: "m", fieldType: "P" },
                ],
                sections: [
                  {
                    fields: [
                      { title: "first", value: { totp: "JBSWY3DP" } },
                      { title: "second", value: { totp: "MFRGGZDF" } },
                      { title: "born", value: { date: 631152000 } },
                      { id: "expiry", value: { monthYear: 203001 } },
                      { title: "home", value: { address: { city: "Oslo", zip: "" } } },
                    ],
                  },
                ],
                passwordHistory: [{ value: "older", time: 1650000000 }],
              },
            },
          ],
        },
      ],
    },
    {
      vaults: [
        {
          attrs: { name: "Work" },
          items: [{ categoryUuid: "005", overview: { title: "Door" }, details: { password: "only here" } }],
        },
      ],
    },
  ],
});

export const PROTON = JSON.stringify({
  vaults: {
    v: {
      name: "Own",
      items: [
        {
          state: 1,
          pinned: true,
          createTime: 1600000000,
          data: {
            metadata: { name: "Shop", note: "n" },
            content: {
              itemUsername: "me",
              itemEmail: "me@s.test",
              password: "pw",
              urls: ["https://s.test"],
              totpUri: "JBSWY3DP",
              passkeys: [{}, {}],
            },
            extraFields: [{ fieldName: "Word", type: "hidden", data: { content: "w" } }],
          },
        },
        { state: 2, aliasEmail: "alias@s.test", data: { metadata: { name: "Alias" }, content: {} } },
      ],
    },
  },
});

export const keePassStrings = (strings) =>
  Object.entries(strings)
    .map(([key, value]) => `<String><Key>${key}</Key><Value>${value}</Value></String>`)
    .join("");

export const keePassFile = (body) =>
  `<?xml version="1.0"?>\n<KeePassFile><Meta><RecycleBinUUID>bin</RecycleBinUUID></Meta>\n<Root><Group><Name>Root</Name>${body}</Group></Root></KeePassFile>`;

export const KEEPASS = keePassFile(`
<Entry><UUID>AAECAwQFBgcICQoLDA0ODw==</UUID><Tags>a;b,Favorite</Tags>
<Times><CreationTime>ANid1Q4AAAA=</CreationTime><LastModificationTime>2022-01-01T00:00:00Z</LastModificationTime></Times>
${keePassStrings({ Title: "A &amp; <![CDATA[<B>]]>", Password: " p&#13;&#x77; ", KP2A_URL_10: "ten", KP2A_URL_2: "two", URL: "one" })}
<String><Key>Word</Key><Value ProtectInMemory="True">w</Value></String><Binary><Key>f</Key><Value Ref="0"/></Binary>
<History><Entry>${keePassStrings({ Password: "older" })}</Entry></History></Entry><!-- a comment -->
<Group><Name>Up</Name><Group><Name>Down</Name><Entry>${keePassStrings({ Password: "x{REF:P@I:000102030405060708090A0B0C0D0E0F}y" })}</Entry></Group></Group>
<Group><UUID>bin</UUID><Name>Papierkorb</Name><Entry>${keePassStrings({ Title: "Gone" })}</Entry></Group>`);
