import { hostOf } from "../vault/entries/content.ts";

// Endings under which each name has another owner. The whole public suffix list is too large to carry.
const COUNTRY_ENDING = /^(\w\w|com|net|org|edu|gov|gob|gouv|govt|mil|ltd|plc|nhs|sch|asn)\.\w\w$/;
const HOSTING =
  /^(git(hub|lab)\.io|(pages|workers)\.dev|(web|vercel|netlify)\.app|(blogspot|wordpress|herokuapp|appspot|myshopify|azurewebsites|duckdns)\.\w+)$/;

export const bareHost = (url: string): string => hostOf(url).replace(/^www\.|\.?(:\d*)?$/g, "");

/** The part of a host that has one owner. An IP address is a site by itself. */
export function siteOf(host: string): string {
  if (/[\d\]]$/.test(host)) return host;
  const labels = host.split(".");
  const ending = labels.slice(-2).join(".");
  return COUNTRY_ENDING.test(ending) || HOSTING.test(ending) ? labels.slice(-3).join(".") : ending;
}

/** 0 for the same host, then those above or below it, then the rest of its site. Infinity for another site. */
export function distance(a: string, b: string): number {
  if (siteOf(a) !== siteOf(b)) return Infinity;
  const isInLine = `.${a}`.endsWith(`.${b}`) || `.${b}`.endsWith(`.${a}`);
  return isInLine ? Math.abs(a.split(".").length - b.split(".").length) : 9;
}
