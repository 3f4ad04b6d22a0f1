// The text that a phone's camera takes as an offer to join a network.

export interface Network {
  name: string;
  password: string;
  /** As people write it, such as "WPA2", "WEP" or "none". Anything else counts as WPA. */
  security?: string;
  isHidden?: boolean;
}

/** These five signs structure the text, so a backslash goes before each one in a value. */
const escaped = (value: string): string => value.replace(/[\\;,:"]/g, "\\$&");

/** A network without a password is open. "WPA" stands for WPA2 and WPA3 too. */
export function wifiText({ name, password, security = "", isHidden = false }: Network): string {
  const protection = /\bwep\b/i.test(security) ? "WEP" : "WPA";
  const parts = [
    `T:${password ? protection : "nopass"}`,
    `S:${escaped(name)}`,
    password && `P:${escaped(password)}`,
    isHidden && "H:true",
  ];
  return `WIFI:${parts.filter(Boolean).join(";")};;`;
}
