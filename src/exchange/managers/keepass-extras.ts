// What KeePass has no place for, under the names that our exports give it.

/** The tag that KeePassXC's own imports give a favourite. */
export const FAVOURITE_TAG = "Favorite";

/**
 * Keys of an entry's strings. `literals` lists, as JSON, its texts that only look like placeholders.
 * They are not custom data, which KeePassXC reports as a conflict in every merge.
 */
export const OUR_STRINGS = {
  kind: "SecurePass kind",
  pending: "SecurePass new password",
  rules: "SecurePass password rules",
  literals: "SecurePass plain braces",
};

/** The keys under which KeePass's plug-ins and apps keep further websites. */
export const URL_KEY = /^(KP2A_URL.*|URL[ _-]?\d+)$/;

/** KDBX 4 counts its times from the year 1. */
export const SECONDS_FROM_YEAR_1_TO_1970 = 62_135_596_800;
