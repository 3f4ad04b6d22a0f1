import { mapInBatches } from "../../base/batches.ts";
import { Problem } from "../../base/problem.ts";
import { fromBase64, fromHex, toBase64 } from "../../crypto/bytes.ts";
import { foreignFile } from "../containers/text.ts";
import { childrenNamed, nodeAt, parseXml, textAt, type XmlNode } from "../containers/xml.ts";
import { addItem, type Item, type Reading, tally, tallyAttachments, toTime } from "../reading.ts";
import { takeTotp } from "./keepass-totp.ts";

type Placed = { node: XmlNode; path: string[]; trashed: boolean };

export const FAVOURITE_TAG = "Favorite";

const SECONDS_FROM_YEAR_1_TO_1970 = 62_135_596_800;
const REFERENCED_KEYS: Record<string, string> = {
  T: "Title",
  U: "UserName",
  P: "Password",
  A: "URL",
  N: "Notes",
};

/** ISO text from a KDBX 3 database; from KDBX 4, a little-endian count of seconds in base64. */
function readTime(text: string): unknown {
  if (!/^[A-Za-z\d+/]{11}=$/.test(text)) return text;
  return Number(new DataView(fromBase64(text).buffer).getBigInt64(0, true)) - SECONDS_FROM_YEAR_1_TO_1970;
}

function placeEntries(group: XmlNode, path: string[], trashed: boolean, binId: string): Placed[] {
  const own = childrenNamed(group, "Entry").map((node) => ({ node, path, trashed }));
  const below = childrenNamed(group, "Group").flatMap((child) => {
    const isBin = binId !== "" && textAt(child, "UUID") === binId;
    return placeEntries(child, isBin ? path : [...path, textAt(child, "Name")], trashed || isBin, binId);
  });
  return own.concat(below);
}

/** Gives a function that fills in {REF:P@I:…}, which stands for a value of the entry with that UUID. */
function referenceResolver(entries: Placed[]): (text: string) => string {
  const byId = new Map(entries.map(({ node }) => [textAt(node, "UUID"), node]));
  return (text) => {
    // References may chain, and may loop.
    let budget = 20;
    const resolve = (value: string): string =>
      value.replace(/\{REF:([TUPAN])@I:([\da-f]{32})\}/gi, (whole, letter: string, id: string) => {
        const strings = childrenNamed(byId.get(toBase64(fromHex(id))), "String");
        const source = strings.find(
          (string) => textAt(string, "Key") === REFERENCED_KEYS[letter.toUpperCase()],
        );
        return source && budget-- > 0 ? resolve(textAt(source, "Value")) : whole;
      });
    return resolve(text);
  };
}

function toItem(node: XmlNode, path: string[], resolve: (text: string) => string): Item {
  const strings = new Map<string, string>();
  const hidden = new Set<string>();
  for (const string of childrenNamed(node, "String")) {
    const key = textAt(string, "Key") + (strings.has(textAt(string, "Key")) ? ` (${strings.size})` : "");
    const attributes = nodeAt(string, "Value")?.attributes ?? "";
    if (/\bProtected=.True/i.test(attributes)) {
      throw new Problem(
        "foreign",
        "The passwords in this XML are still encrypted. In KeePass, choose File, Export, KeePass XML (2.x).",
      );
    }
    if (/ProtectInMemory=.True/i.test(attributes) || key.startsWith("TimeOtp-Secret")) hidden.add(key);
    strings.set(key, resolve(textAt(string, "Value")));
  }
  const totp = takeTotp(strings);
  const {
    Title: title = "",
    UserName: username = "",
    Password: password = "",
    URL: url = "",
    Notes: notes = "",
    ...rest
  } = Object.fromEntries(strings);
  const urlKeys = Object.keys(rest).filter((key) => key.startsWith("KP2A_URL"));
  urlKeys.sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
  const fields = Object.entries(rest).map(([name, value]) => ({ name, value, hidden: hidden.has(name) }));
  if (/true/i.test(textAt(node, "Times", "Expires"))) {
    const expires = toTime(readTime(textAt(node, "Times", "ExpiryTime")));
    if (expires) fields.push({ name: "Expires", value: new Date(expires).toISOString(), hidden: false });
  }
  const tags = textAt(node, "Tags").split(/[,;\t]/);
  return {
    ...{ title, username, password, notes, totp },
    urls: [url, ...urlKeys.map((key) => rest[key] as string)],
    tags: [path.filter(Boolean).join("/"), ...tags.filter((tag) => tag !== FAVOURITE_TAG)],
    favourite: tags.includes(FAVOURITE_TAG),
    fields: fields.filter(({ name }) => !name.startsWith("KP2A_URL")),
    createdAt: readTime(textAt(node, "Times", "CreationTime")),
    updatedAt: readTime(textAt(node, "Times", "LastModificationTime")),
  };
}

export async function readKeePass(reading: Reading, text: string): Promise<void> {
  const file = nodeAt(await parseXml(text, reading.options.progress), "KeePassFile");
  if (!nodeAt(file, "Root")) throw foreignFile();
  reading.format = "KeePass XML";
  const binId = textAt(file, "Meta", "RecycleBinUUID");
  const entries = childrenNamed(nodeAt(file, "Root"), "Group").flatMap((root) =>
    placeEntries(root, [], false, binId),
  );
  const resolve = referenceResolver(entries);
  await mapInBatches(entries, ({ node, path, trashed }) => {
    const history = childrenNamed(nodeAt(node, "History"), "Entry").map((old) => toItem(old, path, resolve));
    addItem(reading, { ...toItem(node, path, resolve), trashed, history: history.reverse() });
    tallyAttachments(reading, childrenNamed(node, "Binary").length);
    const autoType = childrenNamed(nodeAt(node, "AutoType"), "Association").length;
    tally(reading.leftOut, "Auto-type rules (#): a page cannot type into other programs.", autoType);
  });
}
