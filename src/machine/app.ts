// The vault's machine and the flows around it, as the one thing that the page talks to.
import { type AnyActorRef, createActor } from "xstate";
import { findEntry, type Recent, type Step } from "../vault/entries/contents.ts";
import { continued, newDraft, withoutRecent } from "../vault/entries/drafts.ts";
import type { Change } from "../vault/entries/tidying.ts";
import { stepsBetween, takeBack } from "../vault/entries/undo.ts";
import { countDamaged } from "../vault/format/sealing.ts";
import { createEditing, type EditingEvent } from "./flows/editing.ts";
import { createGenerating, type GeneratingEvent } from "./flows/generating.ts";
import { createImporting, type ImportingEvent } from "./flows/importing.ts";
import type { News, Surroundings } from "./flows/surroundings.ts";
import { createSyncing, type SyncingEvent } from "./flows/syncing.ts";
import { createWaiting, type Errand } from "./flows/waiting.ts";
import { withHeld } from "./vault/holding.ts";
import { passphraseIn } from "./vault/jobs.ts";
import { createVaultMachine, visibleVault } from "./vault/machine.ts";
import type { Held, Request, Services } from "./vault/types.ts";

export type FlowEvent = EditingEvent | GeneratingEvent | ImportingEvent | SyncingEvent | News;

/** What the page is told. */
export interface Page extends Pick<Surroundings, "tell" | "progress"> {
  draw(): void;
  /** The text has become a secret of the vault, so it must not stay on the clipboard. */
  guard(secret: string, isPassphrase: boolean): void;
  /** Something waits for the vault to be opened. */
  askToOpen(message: string): void;
  crash(): void;
}

export type App = ReturnType<typeof createApp>;

export function createApp(services: Services, page: Page) {
  const machine = createActor(createVaultMachine(services));
  const context = () => machine.getSnapshot().context;
  const vault = () => visibleVault(context());
  const isWritable = (): boolean => vault() !== null && !context().found.readOnly;

  function inVault(secret: string, isPassphrase = false): void {
    if (!secret) return;
    flows.generating.send({ type: "IN_VAULT", secret });
    page.guard(secret, isPassphrase);
  }

  /** Resolves once the request is done and durable; rejects with a Problem. */
  async function request(asked: Request): Promise<unknown> {
    const result = await new Promise((resolve, reject) => {
      machine.send({
        type: "REQUEST",
        job: { ...asked, reply: (problem, value) => (problem ? reject(problem) : resolve(value)) },
      });
    });
    inVault(passphraseIn(asked), true);
    return result;
  }

  /** Each secret becomes a stored draft at once, and the last opens in the editor. */
  function runErrands(errands: Errand[]): void {
    const secrets = errands.flatMap((errand) => ("secret" in errand ? errand.secret : []));
    const drafts = secrets.map(({ secret, recipe }) => newDraft(undefined, { password: secret, recipe }));
    for (const draft of drafts) machine.send({ type: "HOLD", draft, atOnce: true });
    const last = drafts.at(-1);
    if (last) flows.editing.send({ type: "EDIT", draft: last });
    const files = errands.flatMap((errand) => ("files" in errand ? errand.files : []));
    if (files.length > 0) flows.importing.send({ type: "IMPORT", files: [...new Set(files)] });
  }

  function onceOpen(errand: Errand, promise: string): void {
    flows.waiting.send({ type: "ONCE_OPEN", errand });
    if (!isWritable()) page.askToOpen(promise);
  }

  const around: Surroundings = {
    services,
    request,
    vault,
    send: (event) => machine.send(event),
    found: () => context().found,
    tell: page.tell,
    progress: page.progress,
  };
  const flows = {
    generating: createActor(createGenerating(around)),
    editing: createActor(createEditing(around, inVault)),
    importing: createActor(
      createImporting(around, (files) => onceOpen({ files }, "The import then goes on.")),
    ),
    syncing: createActor(createSyncing(around)),
    waiting: createActor(createWaiting(around, runErrands)),
  };
  const actors: AnyActorRef[] = [...Object.values(flows), machine];

  /** Each actor takes the events that it knows. */
  function send(event: FlowEvent): void {
    // The vault's machine is first, so that an overdue lock comes before all else.
    if (event.type === "TICK" || event.type === "ACTIVITY") machine.send(event);
    for (const flow of Object.values(flows) as AnyActorRef[]) flow.send(event);
  }

  /** Drafts and recent secrets, whether they are stored yet or not. */
  function unfinished(): Held {
    const { held, vault: open, found } = context();
    const stored = vault()?.contents;
    if (stored) return withHeld({ drafts: stored.drafts, recent: stored.recent }, held);
    // Between a lock being asked for and done, what is held is on its way into the vault.
    return { drafts: [], recent: open && !found.readOnly ? [] : held.recent };
  }

  function resumeDraft(): void {
    const [draft] = unfinished().drafts;
    if (!draft || !isWritable() || !flows.editing.getSnapshot().matches("closed")) return;
    send({ type: "EDIT", draft: continued(draft) });
    page.tell("Here is the entry that you had not finished.");
  }

  let wasOpen = false;
  let lastMark: string | undefined;
  function followVault(): void {
    const mark = context().found.header?.mark;
    // A change goes to the folder at once, in case the page is closed.
    if (mark !== lastMark) setTimeout(() => flows.syncing.send({ type: "TICK" }));
    lastMark = mark;
    const isOpen = vault() !== null;
    if (isOpen === wasOpen) return;
    wasOpen = isOpen;
    const isWaiting = flows.waiting.getSnapshot().context.errands.some((errand) => "secret" in errand);
    send({ type: isOpen ? "OPENED" : "LOCKED" });
    if (!isOpen) return;
    if (!isWaiting) resumeDraft();
    machine.send({ type: "HOLD", atOnce: true });
  }

  function watch(actor: AnyActorRef): void {
    // Weakly held, since a snapshot has secrets in it.
    const drawn = new WeakSet<object>();
    function draw(snapshot: object): void {
      if (drawn.has(snapshot)) return;
      drawn.add(snapshot);
      page.draw();
    }
    actor.subscribe({ next: draw, error: page.crash });
  }

  const remember = (recent: Recent): void => machine.send({ type: "HOLD", recent, atOnce: true });

  return {
    services,
    machine,
    flows,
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
      for (const actor of actors) watch(actor);
      for (const actor of actors) actor.start();
    },
    stop(): void {
      for (const actor of actors) actor.stop();
    },
    /** Also closes an opened file when there is no vault to lock. */
    lock(): Promise<unknown> {
      send({ type: "CANCEL" });
      return request({ kind: "lock" });
    },
    saveSecret(secret: Recent): void {
      remember(secret);
      onceOpen({ secret }, "Your secret is kept for you while this page is open.");
    },
    async clearRecent(cleared: Recent[]): Promise<void> {
      machine.send({ type: "RELEASE", recent: cleared });
      const isCleared = (text: string): boolean => cleared.some(({ secret }) => secret === text);
      if (isWritable())
        await request({ kind: "edit", change: (contents) => withoutRecent(contents, isCleared) });
    },
    /** Gives the change that takes this one back, and the number of entries that it touched. */
    async tidy(change: Change): Promise<{ undo: Change; count: number }> {
      let steps: Step[] = [];
      await request({
        kind: "edit",
        async change(before, now) {
          const after = await change(before, now);
          steps = await stepsBetween(before, after);
          return after;
        },
      });
      return {
        undo: (contents, now) => takeBack(contents, steps, now),
        count: new Set(steps.map(([id]) => id)).size,
      };
    },
    edit(id?: string): void {
      const contents = vault()?.contents;
      send({ type: "EDIT", draft: newDraft(contents && id ? findEntry(contents, id) : undefined) });
    },
  };
}
