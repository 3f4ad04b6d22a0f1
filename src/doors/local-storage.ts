// Door: localStorage, for browsers without IndexedDB. Sealed records and the note of a backup leave here.
// Each call throws where site data is blocked.
import type { Sealed } from "../base/sealed.ts";
import type { Note } from "./database.ts";

export const localKeys = (): string[] => Object.keys(localStorage);

export const readLocal = (key: string): string | null => localStorage.getItem(key);

/** Stores the value as JSON, and returns that text. */
export function writeLocal(key: string, value: Sealed | Note | (Note & { record: Sealed })): string {
  const text = JSON.stringify(value);
  localStorage.setItem(key, text);
  return text;
}

export const removeLocal = (key: string): void => localStorage.removeItem(key);
