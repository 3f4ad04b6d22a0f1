// Door: links. An entry's own web address leaves when the user follows its link.

/**
 * A link that opens in a new tab and sends no referrer. Null unless the address is http or https, and null
 * if it carries a password, which must not go into an attribute.
 */
export function externalLink(address: string): HTMLElement | null {
  if (!/^https?:\/\/\S/i.test(address)) return null;
  const link = document.createElement("a");
  link.href = address;
  link.target = "_blank";
  link.rel = "noopener noreferrer";
  link.referrerPolicy = "no-referrer";
  link.textContent = address;
  return link.host && !link.password ? link : null;
}
