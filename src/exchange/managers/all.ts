import { aegis } from "./aegis.ts";
import { bitwarden } from "./bitwarden.ts";
import { buttercup } from "./buttercup.ts";
import { credentialExchange } from "./credential-exchange.ts";
import { dashlane } from "./dashlane.ts";
import { enpass } from "./enpass.ts";
import { firefox } from "./firefox.ts";
import { keePass } from "./keepass.ts";
import { keePassXc } from "./keepassxc.ts";
import { keeper } from "./keeper.ts";
import { lastPass } from "./lastpass.ts";
import { links } from "./links.ts";
import type { Manager } from "./manager.ts";
import { nordPass } from "./nordpass.ts";
import { onePassword } from "./onepassword.ts";
import { proton } from "./proton.ts";
import { roboForm } from "./roboform.ts";
import { twoFas } from "./two-fas.ts";

/** Every manager that needs code of its own. The first that recognises a file reads it. */
export const MANAGERS: Manager[] = [
  aegis,
  bitwarden,
  buttercup,
  credentialExchange,
  dashlane,
  enpass,
  firefox,
  keePass,
  keePassXc,
  keeper,
  lastPass,
  links,
  nordPass,
  onePassword,
  proton,
  roboForm,
  twoFas,
];
