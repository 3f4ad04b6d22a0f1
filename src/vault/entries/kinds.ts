// The kinds of entry, one row each. A kind only arranges what an entry holds: its own values are
// ordinary extra fields with the names given here, so changing the kind loses nothing.

/** The fields that a kind's form may leave out. Every form has a title, notes and tags. */
export type OptionalField = "username" | "password" | "totp" | "urls" | "expires";

/** An extra field that a kind's form always offers. */
export interface NamedField {
  name: string;
  hidden?: true;
  /** The keyboard that a phone should offer. */
  keyboard?: "numeric" | "tel" | "email";
  example?: string;
  isMultiline?: true;
  /** What other managers call it, in lower case without spaces or signs, between spaces. */
  aliases?: string;
}

/** All that the page knows about one kind. */
export interface KindRow {
  label: string;
  /** The name of one of the page's icons. */
  icon: string;
  named: readonly NamedField[];
  shows: readonly OptionalField[];
  /** The named field that stands in for a missing title. */
  titledBy?: string;
  /** What the button in its row copies: the password, the notes, or the named field of this name. */
  copies: string;
}

const ROWS = {
  login: {
    label: "Login",
    icon: "login",
    named: [],
    shows: ["username", "password", "urls", "totp", "expires"],
    copies: "password",
  },
  card: {
    label: "Card",
    icon: "card",
    named: [
      { name: "Card number", hidden: true, keyboard: "numeric", aliases: "number ccnumber ccnum" },
      {
        name: "Expiry",
        keyboard: "numeric",
        example: "MM/YY",
        aliases: "expirydate expiration expirationdate",
      },
      {
        name: "Security code",
        hidden: true,
        keyboard: "numeric",
        aliases: "code cvc cvv verificationnumber",
      },
      { name: "Name on card", aliases: "cardholder cardholdername accountholder fullname" },
      { name: "PIN", hidden: true, keyboard: "numeric" },
    ],
    shows: [],
    copies: "Card number",
  },
  wifi: {
    label: "Wi-Fi",
    icon: "wifi",
    named: [
      { name: "Network name", aliases: "ssid" },
      { name: "Security", example: "WPA2", aliases: "wirelesssecurity networksecuritytype" },
    ],
    shows: ["password", "expires"],
    titledBy: "Network name",
    copies: "password",
  },
  note: { label: "Note", icon: "note", named: [], shows: ["expires"], copies: "notes" },
  identity: {
    label: "Identity",
    icon: "identity",
    named: [
      { name: "Full name" },
      { name: "Date of birth", aliases: "birthdate birthday" },
      { name: "ID number", hidden: true, aliases: "passportnumber" },
      { name: "Email", keyboard: "email" },
      { name: "Phone", keyboard: "tel", aliases: "phonenumber" },
      { name: "Address", isMultiline: true },
    ],
    shows: ["expires"],
    titledBy: "Full name",
    copies: "ID number",
  },
} as const satisfies Record<string, KindRow>;

export type Kind = keyof typeof ROWS;

/** Each kind's row, in the order in which the page offers them. */
export const KINDS: Record<Kind, KindRow> = ROWS;

export const isKind = (name: string): name is Kind => Object.hasOwn(KINDS, name);
