// MDN's compatibility data, asked about the oldest browsers that we support.
import { createRequire } from "node:module";

export const mdn = createRequire(import.meta.url)("@mdn/browser-compat-data");
export const OLDEST = { chrome: "111", firefox: "128", safari: "16.4", safari_ios: "16.4" };

const isBy = (version, oldest) =>
  /\d/.test(version) && version.replace("≤", "").localeCompare(oldest, "en", { numeric: true }) <= 0;

/** The browsers that lack a feature. A prefixed form counts if `hasPrefixed` says that we use it too. */
export function lacking(feature, hasPrefixed = () => false) {
  return Object.keys(OLDEST).filter((browser) => {
    const spans = [feature?.__compat?.support[browser] ?? { version_added: "1" }]
      .flat()
      .filter(
        ({ flags, prefix, alternative_name }) =>
          !flags && !alternative_name && (!prefix || hasPrefixed(prefix)),
      );
    const hadIt = spans.some(
      (span) => isBy(span.version_added, OLDEST[browser]) && !isBy(span.version_removed, OLDEST[browser]),
    );
    return !hadIt || spans.every((span) => span.version_removed);
  });
}

/** Where a name could mean several features, it passes if any one of them does. */
export function lackingAll(features) {
  const answers = features.map((feature) => lacking(feature));
  return answers.toSorted((a, b) => a.length - b.length)[0] ?? [];
}

/** Every feature under these roots, down to `depth`, by its name. */
export function byName(roots, depth, index = new Map()) {
  for (const [key, feature] of roots.flatMap(Object.entries)) {
    if (key === "__compat") continue;
    const name = key.replace(/_static$/, "").replace(/(.*)_event$/, "on$1");
    if (feature.__compat) index.set(name, [...(index.get(name) ?? []), feature]);
    if (depth > 1) byName([feature], depth - 1, index);
  }
  return index;
}
