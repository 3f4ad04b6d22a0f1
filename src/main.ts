import { createActor } from "xstate";
import { calibrateIterations } from "./crypto/keys.ts";
import { createVaultMachine } from "./machine/machine.ts";
import { pageStore } from "./storage/page-store.ts";
import { mountDetail } from "./ui/entries/detail.ts";
import { mountEditor } from "./ui/entries/editor.ts";
import { mountList } from "./ui/entries/list.ts";
import { mountGate } from "./ui/gate/gate.ts";
import { mountGenerator } from "./ui/generator/generator.ts";
import { mountClipboard } from "./ui/page/clipboard.ts";
import { mountDialogs } from "./ui/page/dialogs.ts";
import { mountFields } from "./ui/page/fields.ts";
import { carriedVault, mountPageCopy, rememberPage } from "./ui/page/page-copy.ts";
import { mountPresence } from "./ui/page/presence.ts";
import { connect, refresh } from "./ui/page/session.ts";
import { mountShortcuts } from "./ui/page/shortcuts.ts";
import { mountTheme } from "./ui/page/theme.ts";
import { mountSettings } from "./ui/settings/settings.ts";
import { mountBackup } from "./ui/transfer/backup.ts";
import { mountExport } from "./ui/transfer/export.ts";
import { mountImport } from "./ui/transfer/import.ts";
import { vaultCrypto } from "./vault/format/vault-crypto.ts";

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
