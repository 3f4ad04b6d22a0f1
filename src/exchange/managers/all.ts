import { bitwarden } from "./bitwarden.ts";
import { firefox } from "./firefox.ts";
import { keePass } from "./keepass.ts";
import { keePassXc } from "./keepassxc.ts";
import { lastPass } from "./lastpass.ts";
import type { Manager } from "./manager.ts";
import { nordPass } from "./nordpass.ts";
import { onePassword } from "./onepassword.ts";
import { proton } from "./proton.ts";

export const MANAGERS: Manager[] = [
  bitwarden,
  firefox,
  keePass,
  keePassXc,
  lastPass,
  nordPass,
  onePassword,
  proton,
];
