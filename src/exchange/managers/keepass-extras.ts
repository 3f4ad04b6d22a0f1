// What KeePass has no place for, under the names that our exports give it.

/** The tag that KeePassXC's own imports give a favourite. */
export const FAVOURITE_TAG = "Favorite";

/** Keys of an entry's strings. `literals` lists, as JSON, the entry's texts that only look like placeholders. */
export const OUR_STRINGS = {
  pending: "SecurePass new password",
  rules: "SecurePass password rules",
  literals: "SecurePass plain braces",
};

/** Keys of an entry's custom data. `source` starts with the entry's UUID, so that a copy does not inherit it. */
export const OUR_DATA = { kind: "SecurePass.kind", source: "SecurePass.source" };

/** The keys under which KeePass's plug-ins and apps keep further websites. */
export const URL_KEY = /^(KP2A_URL.*|URL[ _-]?\d+)$/;

/** KDBX 4 counts its times from the year 1. */
export const SECONDS_FROM_YEAR_1_TO_1970 = 62_135_596_800;
