import { calibrate } from "./crypto/keys.ts";
import { hasFastArgon2 } from "./crypto/own/argon2.ts";
import { pageHost, userLanguage } from "./doors/browser.ts";
import { canLinkFolder, pickFolder } from "./doors/folder.ts";
import { browserPasskeys } from "./doors/passkeys.ts";
import { createApp } from "./machine/app.ts";
import { pageStore } from "./storage/page-store.ts";
import { mountByHand } from "./ui/devices/by-hand.ts";
import { mountFolder } from "./ui/devices/folder.ts";
import { mountGuides } from "./ui/devices/guides.ts";
import { mountDeviceNames } from "./ui/devices/names.ts";
import { mountEditor } from "./ui/entries/editor.ts";
import { mountList } from "./ui/entries/list.ts";
import { askToOpen, mountGate } from "./ui/gate/gate.ts";
import { mountResume } from "./ui/gate/resume.ts";
import { mountTouch } from "./ui/gate/touch.ts";
import { mountUnlock } from "./ui/gate/unlock.ts";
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
import { mountShowing } from "./ui/qr/showing.ts";
import { mountAsides } from "./ui/safety/asides.ts";
import { mountBackup } from "./ui/safety/backup.ts";
import { mountRecovery, showRecoveryKey } from "./ui/safety/recovery.ts";
import { mountSafety } from "./ui/safety/safety.ts";
import { mountKeyForm } from "./ui/settings/key-form.ts";
import { mountSettings } from "./ui/settings/settings.ts";
import { mountShortcuts } from "./ui/settings/shortcuts.ts";
import { mountExport } from "./ui/transfer/export.ts";
import { mountImport, showProgress } from "./ui/transfer/import.ts";
import { mountSharing } from "./ui/transfer/sharing.ts";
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
      passkeys: browserPasskeys(pageHost()),
      device: deviceName(),
      language: userLanguage(),
    },
    { draw, crash, askToOpen, tell: toast, progress: showProgress, guard: guardCopied, showRecoveryKey },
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
mountUnlock();
mountTouch();
// It comes before the list, which forgets the open entry at a lock.
mountResume();
mountEditor();
mountList();
mountSafety();
mountFolder();
mountByHand();
mountGuides();
mountDeviceNames();
mountRecovery();
mountBackup();
mountAsides();
mountImport();
mountUndo();
mountExport();
mountShowing();
mountSharing();
mountSettings();
mountKeyForm();
mountShortcuts();
app().start();
