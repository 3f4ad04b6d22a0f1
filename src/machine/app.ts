// The app: the vault's machine and the flows around it. This is all that the page talks to.
import { type AnyActorRef, createActor } from "xstate";
import type { Work } from "../base/batches.ts";
import { within } from "../base/deadline.ts";
import { copyOfFile } from "../storage/folder.ts";
import { continued, newDraft, withoutRecent } from "../vault/entries/drafts.ts";
import type { Change } from "../vault/entries/tidying.ts";
import { stepsBetween, takeBack } from "../vault/entries/undo.ts";
import { findEntry, type Recent, type Step } from "../vault/entries/vault-data.ts";
import { countDamaged } from "../vault/format/open-vault.ts";
import { unlockOrFollow } from "./devices/keys.ts";
import { deviceFileName } from "./devices/publishing.ts";
import { emptyMemory, type ListedFile } from "./devices/roles.ts";
import { type SyncStatus, syncStatusOf } from "./devices/sync-status.ts";
import { createSyncing, runRound, type SyncingEvent } from "./devices/syncing.ts";
import type { Dependencies, News } from "./flows/dependencies.ts";
import { createEditing, type EditingEvent } from "./flows/editing.ts";
import { createGenerator, type GeneratorEvent } from "./flows/generator.ts";
import { createImporting, type ImportingEvent } from "./flows/importing.ts";
import { createTouchUnlock } from "./flows/touch.ts";
import { createWaiting, type DeferredAction } from "./flows/waiting.ts";
import { createVaultMachine, pageStateOf } from "./vault/machine.ts";
import { canWrite, type Job, visibleVault } from "./vault/queue.ts";
import { type Ask, passphraseIn, type Request, type ResultOf } from "./vault/requests.ts";
import type { Services, Unsaved } from "./vault/types.ts";
import { withUnsaved } from "./vault/unsaved.ts";

export type FlowEvent = EditingEvent | GeneratorEvent | ImportingEvent | SyncingEvent | News;

/** What the app asks of the page. */
export interface Page extends Pick<Dependencies, "tell" | "progress" | "showRecoveryKey"> {
  draw(): void;
  /** The text has become a secret of the vault, so it must not stay on the clipboard. */
  guard(secret: string, isPassphrase: boolean): void;
  askToOpen(message: string): void;
  crash(): void;
}

// Recovering goes on without a folder that is this slow. Its changes are then offered for review.
const FOLDER_PATIENCE_MS = 20_000;

export type App = ReturnType<typeof createApp>;

/** Builds the app. Nothing runs until `start` is called. */
export function createApp(services: Services, page: Page) {
  const machine = createActor(createVaultMachine(services));
  const context = () => machine.getSnapshot().context;
  const vault = () => visibleVault(context());
  const isWritable = (): boolean => canWrite(context());

  function inVault(secret: string, isPassphrase = false): void {
    if (!secret) return;
    generator.send({ type: "IN_VAULT", secret } as GeneratorEvent);
    page.guard(secret, isPassphrase);
  }

  const request: Ask = async <R extends Request>(asked: R) => {
    const result = await new Promise((resolve, reject) => {
      const reply: Job["reply"] = (problem, value) => (problem ? reject(problem) : resolve(value));
      machine.send({ type: "REQUEST", job: { ...asked, reply } });
    });
    inVault(passphraseIn(asked), true);
    return result as ResultOf<R["kind"]>;
  };

  const syncStatus = (): SyncStatus =>
    syncStatusOf(context().status, vault() !== null, flows.syncing.getSnapshot().context);

  const editor = () => flows.editing.getSnapshot().context.draft;

  function runDeferred(deferred: DeferredAction[]): void {
    const secrets = new Map(
      deferred.flatMap(({ secret }) => (secret ? [[secret.secret, secret.recipe]] : [])),
    );
    const drafts = [...secrets].map(([password, recipe]) => newDraft(undefined, { password, recipe }));
    for (const draft of drafts) machine.send({ type: "HOLD", draft, atOnce: true });
    for (const secret of secrets.keys()) send({ type: "HANDED_OVER", secret });
    const draft = drafts.at(-1);
    if (draft) send({ type: "EDIT", draft });
    const files = [...new Set(deferred.flatMap(({ files = [] }) => files))];
    if (files.length > 0) send({ type: "IMPORT", files });
  }

  function onceOpen(action: DeferredAction, promise: string): void {
    flows.waiting.send({ type: "ONCE_OPEN", action });
    if (!isWritable()) page.askToOpen(promise);
  }

  const deps: Dependencies = {
    ...page,
    services,
    request,
    vault,
    canWrite: isWritable,
    send: (event) => machine.send(event),
    status: () => context().status,
    review: (file, password) => send({ type: "IMPORT", files: [file], choices: { password } }),
    isBehind: () => syncStatus().state === "behind",
  };
  const generator = createGenerator(deps, page.draw);
  const flows = {
    editing: createActor(createEditing(deps, inVault)),
    importing: createActor(createImporting(deps, (files) => onceOpen({ files }, "The import then goes on."))),
    syncing: createActor(createSyncing(deps)),
    waiting: createActor(createWaiting(deps, runDeferred)),
  };
  const actors: AnyActorRef[] = [machine, ...Object.values(flows)];

  /** The vault's machine hears first, so that an overdue lock comes before all else. */
  function send(event: FlowEvent): void {
    for (const actor of actors) actor.send(event);
    generator.send(event);
  }

  function unfinished(): Unsaved {
    const { unsaved, vault: open, status } = context();
    if (open && vault()) return withUnsaved(open.data, unsaved);
    // During a lock, what is held is on its way into the vault.
    return { drafts: [], recent: open && !status.readOnly ? [] : unsaved.recent };
  }

  function resumeDraft(): void {
    const [draft] = unfinished().drafts;
    if (!draft || !isWritable() || editor()) return;
    send({ type: "EDIT", draft: continued(draft) });
    page.tell("Here is the entry that you had not finished.");
  }

  let wasOpen = false;
  let lastSealIv: string | undefined;
  function followVault(): void {
    const { status, unsaved, vault: open } = context();
    const sealIv = status.header?.sealIv;
    // A change goes to the folder at once, in case the page is closed.
    if (sealIv !== lastSealIv) setTimeout(() => flows.syncing.send({ type: "TICK" }));
    lastSealIv = sealIv;
    const isOpen = vault() !== null;
    if (isOpen === wasOpen) return;
    wasOpen = isOpen;
    send({ type: isOpen ? "OPENED" : "LOCKED" });
    if (isOpen) {
      resumeDraft();
      machine.send({ type: "HOLD", atOnce: true });
    } else if (open) {
      for (const { content } of withUnsaved(open.data, unsaved).drafts) inVault(content.password);
    }
  }

  // Weakly held, since a snapshot has secrets in it.
  const drawn = new WeakSet<object>();
  function draw(snapshot: object): void {
    if (drawn.has(snapshot)) return;
    drawn.add(snapshot);
    page.draw();
  }

  const remember = (recent: Recent): void => machine.send({ type: "HOLD", recent, atOnce: true });

  return {
    services,
    machine,
    flows,
    generator,
    /** Gives the state of the vault's machine, as `<body data-state>` shows it. */
    pageState: (): string => pageStateOf(machine.getSnapshot().value),
    syncStatus,
    touch: createTouchUnlock(deps),
    send,
    request,
    vault,
    unfinished,
    countDamaged(): number {
      const open = vault();
      return open ? countDamaged(open) : 0;
    },
    resumeDraft,
    remember,
    start(): void {
      machine.subscribe({ next: followVault, error: page.crash });
      for (const actor of actors) actor.subscribe({ next: draw, error: page.crash });
      for (const actor of actors) actor.start();
    },
    stop(): void {
      for (const actor of actors) actor.stop();
    },
    /** Unlocks with the passphrase or a recovery key, or with a newer passphrase that the linked folder has. */
    async unlock(secret: string, options: Work & { rescue?: boolean } = {}): Promise<void> {
      await unlockOrFollow(deps, secret, options);
    },
    /** Opens the vault with a recovery key and sets a new passphrase. The folder's changes are merged first. */
    async recover(secret: string, passphrase: string, work: Work & { rescue?: boolean } = {}): Promise<void> {
      // If only the new passphrase failed last time, the vault is open already.
      if (!vault()) await (await unlockOrFollow(deps, secret, work)).followed;
      if (context().status.link)
        await within(FOLDER_PATIENCE_MS, runRound(deps, emptyMemory())).catch(() => {});
      const printed = await request({ kind: "rekey", secret, passphrase, ...work });
      if (printed) page.showRecoveryKey(printed);
    },
    /** Starts the import of a file in the linked folder that is not merged unasked. */
    async review(file: ListedFile): Promise<void> {
      const { link } = context().status;
      if (link) deps.review(await copyOfFile(link.folder, file.name));
    },
    /** Gives the one name under which this device's file is sent by hand. */
    fileName: (): string => deviceFileName(services, context().status.header?.device.id || "backup"),
    lock(): Promise<unknown> {
      send({ type: "CANCEL" });
      return request({ kind: "lock" });
    },
    saveSecret(secret: Recent): void {
      remember(secret);
      if (editor()?.content.password === secret.secret) page.tell("That secret is in the editor already.");
      else onceOpen({ secret }, "Your secret is kept for you while this page is open.");
    },
    async clearRecent(cleared: Recent[]): Promise<void> {
      const secrets = cleared.map(({ secret }) => secret);
      machine.send({ type: "RELEASE", secrets });
      const change: Change = (data) => withoutRecent(data, (secret) => secrets.includes(secret));
      if (isWritable()) await request({ kind: "edit", change });
    },
    async tidy(change: Change): Promise<{ undo: Change; count: number }> {
      let steps: Step[] = [];
      const noted: Change = async (before, now) => {
        const after = await change(before, now);
        steps = await stepsBetween(before, after);
        return after;
      };
      await request({ kind: "edit", change: noted });
      return {
        undo: (data, now) => takeBack(data, steps, now),
        count: new Set(steps.map(([id]) => id)).size,
      };
    },
    edit(id?: string): void {
      const data = vault()?.data;
      send({ type: "EDIT", draft: newDraft(data && id ? findEntry(data, id) : undefined) });
    },
  };
}
