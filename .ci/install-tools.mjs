// Installs the browsers and the other programs that the tests drive.
import { installAll } from "../test/support/tools.mjs";

installAll();
