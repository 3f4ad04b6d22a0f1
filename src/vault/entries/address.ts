/** The parts of a website that tell one service from another. */
export interface Address {
  /** In lower case and punycode, without "www." or a final dot. An Android app has its package here. */
  host: string;
  /** "" for the web's usual ports. */
  port: string;
  /** The path's segments, in lower case. */
  path: string[];
}

const PARTS = /^(?:[\w+.-]+:\/\/)?(?:[^/?#]*@)?(\[[^\]]*\]|[^/?#:]*)(?::([^/?#]*))?([^?#]*)/;

function toPunycode(host: string): string {
  if (!/[^ -~]/.test(host)) return host;
  try {
    return new URL(`http://${host}`).hostname;
  } catch {
    return host;
  }
}

function decoded(segment: string): string {
  if (!segment.includes("%")) return segment;
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

/** Reads any text as an address, with or without a scheme. The login, query and fragment are dropped. */
export function addressOf(url = ""): Address {
  const { 1: written = "", 2: port = "", 3: path = "" } = PARTS.exec(url.trim()) ?? [];
  const host = toPunycode(written.toLowerCase());
  return {
    host: host.slice(host.startsWith("www.") ? "www.".length : 0, host.endsWith(".") ? -1 : undefined),
    port: port === "80" || port === "443" ? "" : port,
    path: (path.match(/[^/]+/g) ?? []).map((segment) => decoded(segment).toLowerCase()),
  };
}
