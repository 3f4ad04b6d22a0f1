// Choosing a passphrase's word list, and loading the user's own from a file.
import { counted, Problem } from "../../base/problem.ts";
import { ENCODINGS } from "../../exchange/containers/text.ts";
import { checkWordFileSize, readWordFile, type WordFile } from "../../exchange/word-file.ts";
import type { Recipe } from "../../generator/recipe.ts";
import { el, partOf } from "../page/dom.ts";

/** The user's own lists, by their files' names. They are in memory only, until the page closes. */
export const ownLists = new Map<string, readonly string[]>();

/** Marks an own list among the values of the select, so that no file's name can pass for a built-in list. */
const OWN = "own:";

function describeList({ words, duplicates, skippedLines, encoding }: WordFile): string {
  const sentences = [
    `Loaded ${counted(words.length, "word")}, until this page closes.`,
    duplicates > 0 && `Dropped ${counted(duplicates, "duplicate")}.`,
    skippedLines > 0 && `Skipped ${counted(skippedLines, "line")} without a single word.`,
    encoding && `The file does not say its alphabet, so check these words: ${encoding.sample}.`,
  ];
  return sentences.filter(Boolean).join(" ");
}

/** Lists the word lists in the form at `root`, among them one that the recipe names but is not loaded. */
export function drawWordLists(root: HTMLElement, { wordList, ownList }: Recipe): void {
  const names = [...new Set([...ownLists.keys(), ownList])].filter(Boolean);
  const select = partOf<HTMLSelectElement>(root, "word-list");
  select.replaceChildren(
    el("option", { value: "long" }, "English"),
    el("option", { value: "short" }, "English, short"),
    ...names.map((name) => el("option", { value: OWN + name }, name, !ownLists.has(name) && " (not loaded)")),
  );
  select.value = ownList ? OWN + ownList : wordList;
}

/** Connects the choice of a list, and of a file, in the form at `root`. A refused file changes nothing. */
export function mountWordLists(root: HTMLElement, change: (changes: Partial<Recipe>) => void): void {
  const select = partOf<HTMLSelectElement>(root, "word-list");
  const picker = partOf<HTMLInputElement>(root, "word-file");
  const encodings = partOf<HTMLSelectElement>(root, "encodings");

  function say(text: string, isRefusal = false): void {
    const note = partOf(root, "list-note");
    note.textContent = text;
    note.classList.toggle("refused", isRefusal);
  }

  function offerEncodings(file: File, chosen: string): void {
    const options = Object.entries(ENCODINGS).map(([value, name]) => el("option", { value }, name));
    encodings.replaceChildren(...options);
    encodings.value = chosen;
    encodings.onchange = () => load(file, encodings.value);
  }

  async function load(file: File, encoding?: string): Promise<void> {
    try {
      checkWordFileSize(file.size);
      const language = new Intl.Collator().resolvedOptions().locale;
      const list = readWordFile(new Uint8Array(await file.arrayBuffer()), { encoding, language });
      ownLists.set(file.name, list.words);
      say(describeList(list));
      if (list.encoding) offerEncodings(file, list.encoding.chosen);
      change({ ownList: file.name });
    } catch (error) {
      say(error instanceof Problem ? error.message : "The file could not be read. Choose it again.", true);
    }
  }

  function forgetFile(): void {
    say("");
    encodings.replaceChildren();
  }

  select.onchange = () => {
    const { value } = select;
    forgetFile();
    if (value.startsWith(OWN)) change({ ownList: value.slice(OWN.length) });
    else change({ ownList: "", wordList: value as Recipe["wordList"] });
  };
  picker.onchange = () => {
    const file = picker.files?.[0];
    // Emptied, so that the same file can be chosen again once it has been mended.
    picker.value = "";
    forgetFile();
    if (file) load(file);
  };
}
