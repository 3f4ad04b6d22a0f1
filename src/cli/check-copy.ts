// Tells whether a file is one of this release's pages. The bytes decide; the blocks only say where it differs.

export interface Release {
  version: string;
  page: Buffer;
  generator: Buffer;
}

export interface Verdict {
  isGenuine: boolean;
  /** What follows the file's name in a sentence. */
  message: string;
}

const VAULT_TAG = '<script type="application/json" id="portable-vault">';

const BLOCK =
  /<!--[\s\S]*?-->|<meta http-equiv="Content-Security-Policy"[^>]*>|<(script|style)\b([^>]*)>[\s\S]*?<\/\1>/gi;

function nameOf(block: string, tag?: string, attributes = ""): string {
  if (block.startsWith("<!--")) return block.includes("a reader's guide") ? "guide" : "comment";
  return /\bid="([\w-]{1,40})"/.exec(attributes)?.[1] ?? tag?.toLowerCase() ?? "policy";
}

/** A page's text by the name of its block. All that is in no block is "markup". */
function blocksOf(page: string): Map<string, string> {
  const blocks = new Map<string, string>();
  const markup = page.replace(BLOCK, (block: string, tag?: string, attributes?: string) => {
    const name = nameOf(block, tag, attributes);
    blocks.set(name, (blocks.get(name) ?? "") + block);
    return "";
  });
  return blocks.set("markup", markup);
}

/** One line for each block that differs, is missing or was added. */
function differences(copy: string, original: string): string[] {
  const [theirs, ours] = [blocksOf(copy), blocksOf(original)];
  const lines = [...new Set([...ours.keys(), ...theirs.keys()])]
    .filter((name) => ours.get(name) !== theirs.get(name))
    .map((name) => {
      if (!ours.has(name)) return `${name}: added`;
      return theirs.has(name) ? `${name}: differs` : `${name}: missing`;
    });
  return lines.length > 0 ? lines : ["markup: its blocks have moved"];
}

/** The copy with its portable vault taken out. Data with no "<" cannot end its block, so it cannot run. */
function withoutVault(copy: string): string {
  const tagAt = copy.indexOf(VAULT_TAG);
  const start = tagAt + VAULT_TAG.length;
  const end = copy.indexOf("<", start);
  return tagAt < 0 || end < 0 ? copy : copy.slice(0, start) + copy.slice(end);
}

function advice(copy: string, version: string): string {
  const named = /SecurePass (\d[\w.-]{0,30})[:,]/.exec(copy.slice(0, 2000))?.[1];
  if (named && named !== version) return `It says that it is ${named}. Check it with that version's command.`;
  if (copy.includes("\r\n")) return "Its line ends were changed. Use a fresh copy.";
  return "It is another build, or was changed, as by a host or the browser's Save menu. Use a fresh copy.";
}

/** Compares a file with the release's page, its generator page, and its page around a portable vault. */
export function checkCopy(file: Buffer, { version, ...pages }: Release): Verdict {
  // Latin-1 keeps every byte as one character.
  const [copy, page, generator] = [file, pages.page, pages.generator].map((bytes) =>
    bytes.toString("latin1"),
  ) as [string, string, string];
  const genuine = (what: string): Verdict => ({ isGenuine: true, message: `is ${what}.` });
  if (copy === page) return genuine(`the page of SecurePass ${version}`);
  if (copy === generator) return genuine(`the generator page of SecurePass ${version}`);
  const bare = withoutVault(copy);
  if (bare === page)
    return genuine(
      `the page of SecurePass ${version} with data in its vault block. Only the page was checked`,
    );
  if (!copy.includes("SecurePass")) return { isGenuine: false, message: "is not a SecurePass page." };
  const original = copy.includes('<script id="generator-script">') ? generator : page;
  const lines = differences(bare, original).map((line) => `  ${line}\n`);
  const message = `is NOT a page of SecurePass ${version}:\n${lines.join("")}${advice(copy, version)}`;
  return { isGenuine: false, message };
}
