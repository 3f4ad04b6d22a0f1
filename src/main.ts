import { calibrate } from "./crypto/keys.ts";
import { hasFastArgon2 } from "./crypto/own/argon2.ts";
import { userLanguage } from "./doors/browser.ts";
import { canLinkFolder, pickFolder } from "./doors/folder.ts";
import { createApp } from "./machine/app.ts";
import { pageStore } from "./storage/page-store.ts";
import { mountEditor } from "./ui/entries/editor.ts";
import { mountList } from "./ui/entries/list.ts";
import { askToOpen, mountGate } from "./ui/gate/gate.ts";
import { mountGenerator } from "./ui/generator/generator.ts";
import { mountRecent } from "./ui/generator/recent.ts";
import { guardCopied, mountClipboard } from "./ui/page/clipboard.ts";
import { mountDialogs } from "./ui/page/dialogs.ts";
import { forgetDrawn } from "./ui/page/dom.ts";
import { mountFields } from "./ui/page/fields.ts";
import { takeFirstSecret } from "./ui/page/first-paint.ts";
import { toast } from "./ui/page/messages.ts";
import { carriedVault, mountPageCopy, rememberPage } from "./ui/page/page-copy.ts";
import { mountPresence } from "./ui/page/presence.ts";
import { app, connect, crash, draw, onLock, refresh } from "./ui/page/session.ts";
import { deviceName } from "./ui/page/support.ts";
import { mountTheme } from "./ui/page/theme.ts";
import { wordLists } from "./ui/page/words.ts";
import { mountAsides } from "./ui/safety/asides.ts";
import { mountBackup } from "./ui/safety/backup.ts";
import { mountFolder } from "./ui/safety/folder.ts";
import { mountSafety } from "./ui/safety/safety.ts";
import { mountSettings } from "./ui/settings/settings.ts";
import { mountShortcuts } from "./ui/settings/shortcuts.ts";
import { mountExport } from "./ui/transfer/export.ts";
import { mountImport, showProgress } from "./ui/transfer/import.ts";
import { mountUndo } from "./ui/transfer/undo.ts";
import { vaultCrypto } from "./vault/format/vault-crypto.ts";

rememberPage();
connect(
  createApp(
    {
      store: pageStore(carriedVault(), refresh),
      crypto: vaultCrypto((kdf) => calibrate(kdf, () => performance.now())),
      now: () => Date.now(),
      wordLists,
      takeFirstSecret,
      hasFastArgon2: hasFastArgon2(),
      canLink: canLinkFolder(),
      pickFolder,
      device: deviceName(),
      language: userLanguage(),
    },
    { draw, crash, askToOpen, tell: toast, progress: showProgress, guard: guardCopied },
  ),
);
onLock(forgetDrawn);
mountTheme();
mountGenerator();
mountRecent();
mountPageCopy();
mountPresence();
mountFields();
mountClipboard();
mountDialogs();
mountGate();
mountEditor();
mountList();
mountSafety();
mountFolder();
mountBackup();
mountAsides();
mountImport();
mountUndo();
mountExport();
mountSettings();
mountShortcuts();
app().start();
