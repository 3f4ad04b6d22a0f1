import { createActor } from "xstate";
import { calibrateIterations } from "./crypto/keys.ts";
import { createVaultMachine } from "./machine/machine.ts";
import { pageStore } from "./storage/page-store.ts";
import { mountBackup } from "./ui/backup.ts";
import { mountClipboard } from "./ui/clipboard.ts";
import { mountDetail } from "./ui/detail.ts";
import { mountDialogs } from "./ui/dialogs.ts";
import { mountEditor } from "./ui/editor.ts";
import { mountExport } from "./ui/export.ts";
import { mountFields } from "./ui/fields.ts";
import { mountGate } from "./ui/gate.ts";
import { mountGenerator } from "./ui/generator.ts";
import { mountImport } from "./ui/import.ts";
import { mountList } from "./ui/list.ts";
import { carriedVault, mountPageCopy, rememberPage } from "./ui/page-copy.ts";
import { mountPresence } from "./ui/presence.ts";
import { connect, refresh } from "./ui/session.ts";
import { mountSettings } from "./ui/settings.ts";
import { mountShortcuts } from "./ui/shortcuts.ts";
import { mountTheme } from "./ui/theme.ts";
import { vaultCrypto } from "./vault/vault-crypto.ts";

rememberPage();
// The generator comes first, and needs nothing that follows.
mountGenerator();
mountPageCopy();
mountTheme();
mountFields();
mountClipboard();
mountDialogs();
mountGate();
mountList();
mountDetail();
mountEditor();
mountBackup();
mountImport();
mountExport();
mountSettings();
mountShortcuts();
mountPresence();

const services = {
  store: pageStore(carriedVault(), refresh),
  crypto: vaultCrypto(() => calibrateIterations(() => performance.now())),
  now: () => Date.now(),
};
connect(createActor(createVaultMachine(services)), services);
