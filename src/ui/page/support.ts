import { userAgent } from "../../doors/browser.ts";

/** Says why this browser cannot hold a vault, or gives "" if it can. */
export function browserObjection(): string {
  // These two came with exactly the oldest versions that the page is checked against.
  const isRecent = "registerProperty" in CSS && CSS.supports("color", "color-mix(in srgb, red, red)");
  if (isRecent && "toSorted" in [] && typeof HTMLDialogElement === "function") return "";
  return "This browser is too old for a vault. Update to Chrome or Edge 111, Firefox 128, Safari or iOS 16.4, or later.";
}

/** Gives a name such as "Chrome on Windows". It only helps people to tell their devices apart. */
export function deviceName(): string {
  const among = (names: string[]): string | undefined => names.find((name) => userAgent().includes(name));
  const browser = among(["Edg", "Firefox", "Chrome", "Safari"])?.replace("Edg", "Edge") ?? "Browser";
  return `${browser} on ${among(["Android", "iPhone", "iPad", "Windows", "Mac", "Linux"]) ?? "a device"}`;
}
