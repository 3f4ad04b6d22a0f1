// Finds the programs that the tests drive, and installs a missing one where that is possible.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";

const windows = (path) =>
  [process.env.PROGRAMFILES, process.env["PROGRAMFILES(X86)"], process.env.LOCALAPPDATA]
    .filter(Boolean)
    .map((base) => join(base, path));
const mac = (app, program = app) => `/Applications/${app}.app/Contents/MacOS/${program}`;

const TOOLS = {
  chromium: {
    setting: "CHROME_PATH",
    debian: "chromium",
    names: ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "microsoft-edge"],
    places: [
      ...["Google Chrome", "Chromium", "Microsoft Edge"].map((app) => mac(app)),
      ...windows("Google/Chrome/Application/chrome.exe"),
      ...windows("Microsoft/Edge/Application/msedge.exe"),
    ],
  },
  firefox: {
    setting: "FIREFOX_PATH",
    debian: "firefox-esr",
    names: ["firefox-esr", "firefox"],
    places: [mac("Firefox", "firefox"), ...windows("Mozilla Firefox/firefox.exe")],
  },
  keepassxc: {
    setting: "KEEPASSXC_CLI_PATH",
    debian: "keepassxc",
    names: ["keepassxc-cli"],
    places: [mac("KeePassXC", "keepassxc-cli")],
  },
  keepass: {
    setting: "KEEPASS_EXE_PATH",
    debian: "keepass2",
    names: [],
    places: ["/usr/lib/keepass2/KeePass.exe"],
  },
  mcs: { setting: "MCS_PATH", debian: "mono-mcs", names: ["mcs"], places: [] },
  mono: { setting: "MONO_RUNTIME_PATH", debian: "mono-runtime", names: ["mono"], places: [] },
  publicsuffix: {
    setting: "PUBLIC_SUFFIX_LIST_PATH",
    debian: "publicsuffix",
    names: [],
    places: ["/usr/share/publicsuffix/public_suffix_list.dat"],
  },
  oathtool: { setting: "OATHTOOL_PATH", debian: "oathtool", names: ["oathtool"], places: [] },
  unison: { setting: "UNISON_PATH", debian: "unison", names: ["unison"], places: [] },
  xvfb: { setting: "XVFB_PATH", debian: "xvfb", names: ["Xvfb"], places: [] },
  xclip: { setting: "XCLIP_PATH", debian: "xclip", names: ["xclip"], places: [] },
  webkit: {
    setting: "WEBKIT_DRIVER_PATH",
    debian: "webkit2gtk-driver",
    names: ["WebKitWebDriver"],
    places: [],
  },
  zbarimg: { setting: "ZBARIMG_PATH", debian: "zbar-tools", names: ["zbarimg"], places: [] },
  qrencode: { setting: "QRENCODE_PATH", debian: "qrencode", names: ["qrencode"], places: [] },
  diceware: { setting: "DICEWARE_PATH", debian: "diceware", names: ["diceware"], places: [] },
  pdftotext: { setting: "PDFTOTEXT_PATH", debian: "poppler-utils", names: ["pdftotext"], places: [] },
  argon2: { setting: "ARGON2_PATH", debian: "argon2", names: ["argon2"], places: [] },
};

const hasApt = existsSync("/usr/bin/apt-get");

function locate({ setting, names, places }) {
  const onPath = names.flatMap((name) =>
    process.env.PATH.split(delimiter).map((folder) => join(folder, name)),
  );
  return process.env[setting] || [...onPath, ...places].find((path) => existsSync(path));
}

function install(debian) {
  const asRoot = process.getuid?.() === 0 ? "" : "sudo -n ";
  console.error(`Installing ${debian}…`);
  const apt = `${asRoot}env DEBIAN_FRONTEND=noninteractive apt-get -qq -o Acquire::Retries=5`;
  // Tests run side by side, and apt-get refuses to run twice at once.
  const lock = join(tmpdir(), "securepass-install.lock");
  const command = `${apt} update && ${apt} install -y ${debian}`;
  spawnSync("flock", [lock, "sh", "-c", command], { stdio: ["ignore", "ignore", 2] });
}

/** Installs every missing program in one go, where that is possible. */
export function installAll() {
  const missing = Object.values(TOOLS).filter((tool) => !locate(tool));
  if (missing.length > 0 && hasApt) install(missing.map(({ debian }) => debian).join(" "));
}

export function toolPath(name) {
  const tool = TOOLS[name];
  if (!locate(tool) && hasApt) install(tool.debian);
  const path = locate(tool);
  if (path) return path;
  const elsewhere = name === "chromium" ? "; elsewhere, `npx @puppeteer/browsers install chrome@stable`" : "";
  console.error(
    `These tests need ${name}. On Debian, run \`sudo apt-get install ${tool.debian}\`${elsewhere}. If it is not on the PATH, set ${tool.setting} to it.`,
  );
  process.exit(1);
}
