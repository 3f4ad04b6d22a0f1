import { EMPTY_CONTENT } from "../../src/vault/entries/content.ts";

/** As much of an entry as search and health read. */
export const entryOf = ({ trashed = false, gone = false, conflicts = [], ...content }, place) => ({
  id: `id${place}`,
  content: { ...EMPTY_CONTENT, at: 0, ...content },
  trashed,
  gone,
  conflicts,
});
