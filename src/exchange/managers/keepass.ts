// KeePass's tree of groups and entries, from its XML or from a database.
import { eachInTurns } from "../../base/batches.ts";
import { tally } from "../../base/groups.ts";
import { checkEntryCount } from "../../vault/entries/limits.ts";
import { ATTACHMENTS, addItems, type Ledger, leaveOut } from "../accounting.ts";
import { foreignFile } from "../containers/text.ts";
import { childrenNamed, nodeAt, parseXml, textAt, type XmlNode } from "../containers/xml.ts";
import type { Item } from "../item.ts";
import type { Reading } from "../reading.ts";
import { customDataOf, stringsOf, tagsOf, toItem } from "./keepass-entry.ts";
import { placeholderResolver, type Resolve, type Strings } from "./keepass-placeholders.ts";
import type { Manager } from "./manager.ts";

/** Where a group is, and what its entries inherit from it. */
interface Place {
  group: XmlNode;
  path: string[];
  tags: string[];
  trashed: boolean;
}

type Placed = { node: XmlNode; place: Place; strings: Strings };

const PLUG_IN_DATA = "Data of KeePass's plug-ins (#). Keep the database if you use them.";
const OTP_PLUG_IN =
  "The one-time codes that the KeePassOTP plug-in keeps in a store of its own were not read. In its options, move them into the entries, then import again.";

/** Keys of custom data in which KeePass programs keep dates and settings. */
const OWN_DATA =
  /^(KPXC_|KeePassXC|_LAST_MODIFIED|_CREATED|FDO_SECRETS|Browser[A-Z]|KnownBad$|Public Key: |KP2A|KeePassium|Strongbox)/;

const LEDGER: Ledger = {
  bookkeeping:
    "Meta.(?!DatabaseDescription$)\\w+ DeletedObjects Group.Name CustomData \\w*UUID IconID \\w+Color Times Tags String.Key Enable\\w+ IsExpanded LastTop\\w+ Previous\\w+ QualityCheck DataTransfer\\w+ History.Entry.(AutoType|Binary)",
  omitted: {
    Binary: ATTACHMENTS,
    "Association Default\\w*Sequence": "Auto-type rules (#): a page cannot type into other programs.",
  },
  membersOf: ({ text, children }: XmlNode) => [
    ["", text],
    ...children.map((child): [string, unknown] => [
      child.name,
      child.children.length > 0 ? child : child.text,
    ]),
  ],
};

/** A message for each thing that a plug-in has stored on this node. */
function plugInDataOf(node: XmlNode | undefined): string[] {
  const stored = [...customDataOf(node)].filter(([key, value]) => value && !OWN_DATA.test(key));
  return stored.map(([key]) => (/^KeePassOTP\.DB$/i.test(key) ? OTP_PLUG_IN : PLUG_IN_DATA));
}

function* placesFrom(above: Place, binId: string): Generator<Place> {
  const place = { ...above, tags: [...above.tags, ...tagsOf(above.group)] };
  yield place;
  for (const group of childrenNamed(place.group, "Group")) {
    const isBin = binId !== "" && textAt(group, "UUID") === binId;
    const path = isBin ? place.path : [...place.path, textAt(group, "Name")];
    yield* placesFrom({ group, path, tags: place.tags, trashed: place.trashed || isBin }, binId);
  }
}

function countWhatIsLost(reading: Reading, item: Item, { node, strings }: Placed): void {
  if (strings.values.has("KPEX_PASSKEY_PRIVATE_KEY_PEM"))
    tally(reading.warnings, "Passkeys (#) are kept as fields, but a page cannot use them.");
  if ([...strings.values.keys()].some((key) => key.startsWith("HmacOtp-Secret")))
    tally(
      reading.warnings,
      "One-time-code secrets that are counter-based (HOTP) (#) are only kept as hidden fields.",
    );
  for (const message of plugInDataOf(node)) leaveOut(reading, item, message);
  const files = childrenNamed(node, "Binary").map((binary) => textAt(binary, "Key"));
  const title = strings.values.get("Title") ?? "";
  leaveOut(reading, item, `Files (#) attached to “${title}”: ${files.join(", ")}`, files.length);
}

function* items(reading: Reading, entries: Placed[], meta: XmlNode | undefined): Generator<Item> {
  const isOurs = textAt(meta, "Generator") === "SecurePass";
  // Our earlier exports did not list their plain braces. They had no limit on history either, which any save adds.
  const hasOnlyPlainBraces = isOurs && !nodeAt(meta, "HistoryMaxItems");
  const resolve: Resolve = hasOnlyPlainBraces
    ? ({ values }, key) => values.get(key) ?? ""
    : placeholderResolver(
        entries.map(({ strings }) => strings),
        reading,
      );
  for (const placed of entries) {
    const { node, place, strings } = placed;
    const inherited = [place.path.filter(Boolean).join("/"), ...place.tags];
    const history = childrenNamed(nodeAt(node, "History"), "Entry").map((old) =>
      toItem(old, stringsOf(old), inherited, resolve),
    );
    const item = toItem(node, strings, inherited, resolve);
    Object.assign(item, { part: node, trashed: place.trashed, history: history.reverse(), isOurs });
    countWhatIsLost(reading, item, placed);
    yield item;
  }
}

/** Reads the tree of a KeePass file into the reading. */
export async function readKeePassTree(reading: Reading, tree: XmlNode): Promise<void> {
  const file = nodeAt(tree, "KeePassFile");
  const [meta, root] = [nodeAt(file, "Meta"), nodeAt(file, "Root")];
  if (!root) throw foreignFile();
  const places = childrenNamed(root, "Group").flatMap((group) => [
    ...placesFrom({ group, path: [], tags: [], trashed: false }, textAt(meta, "RecycleBinUUID")),
  ]);
  const entries: Placed[] = [];
  for (const message of plugInDataOf(meta)) tally(reading.leftOut, message);
  for (const place of places) {
    for (const message of plugInDataOf(place.group)) tally(reading.leftOut, message);
    await eachInTurns(childrenNamed(place.group, "Entry"), (node) => {
      checkEntryCount(entries.push({ node, place, strings: stringsOf(node) }));
    });
  }
  await addItems(reading, items(reading, entries, meta), LEDGER, file);
}

export const keePass: Manager = {
  name: "KeePass",
  text: {
    start: /^(<[?!][^<]*)*<KeePassFile/,
    async read(reading, text) {
      reading.format = "KeePass XML";
      await readKeePassTree(reading, await parseXml(text, reading.options.progress, reading.parts));
    },
  },
  csv: { columns: "account loginname password website comments", backslashes: true },
};
