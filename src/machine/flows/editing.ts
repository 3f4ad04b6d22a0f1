// Each change is handed to the vault's machine, which keeps it as a draft.
import { assign, fromPromise, setup } from "xstate";
import { isSame } from "../../base/json.ts";
import { Problem, toProblem } from "../../base/problem.ts";
import { type Generated, tryRecipe } from "../../generator/generate.ts";
import type { Recipe } from "../../generator/recipe.ts";
import { totpObjection } from "../../insight/totp.ts";
import type { Content } from "../../vault/entries/content.ts";
import { dropDraft, hasChanges, keepDraft, rebased } from "../../vault/entries/drafts.ts";
import type { Entry } from "../../vault/entries/entry.ts";
import { type Draft, findEntry } from "../../vault/entries/vault-data.ts";
import type { Dependencies, News } from "./dependencies.ts";

type Secret = Pick<Content, "password" | "recipe">;

interface Context {
  draft: Draft | null;
  next: Draft | null;
  replaced: Secret[];
  error: string;
  savedId: string;
}

/** What the editor can be asked to do. */
export type EditingEvent =
  | { type: "EDIT"; draft: Draft }
  | { type: "TYPED"; changes: Partial<Content> }
  | { type: "GENERATE"; recipe: Recipe }
  | { type: "UNDO_GENERATE" | "SAVE" | "LEAVE" | "DISCARD" | "STAY" };

const CLOSED = { draft: null, next: null, replaced: [], error: "" };

function withChanges(context: Context, changes: Partial<Content> = {}): Draft {
  const draft = context.draft as Draft;
  return { ...draft, turn: draft.turn + 1, content: { ...draft.content, ...changes } };
}

const isTouched = (draft: Draft | null): draft is Draft =>
  draft !== null && (draft.turn > 0 || hasChanges(draft));

/** The editor's chart. `inVault` is told of each secret that a save has stored. */
export function createEditing(deps: Dependencies, inVault: (secret: string) => void) {
  const { services, request, send, vault, canWrite, tell } = deps;

  function stored({ id }: Draft): Entry | undefined {
    const data = vault()?.data;
    return data && findEntry(data, id);
  }

  async function save(draft: Draft): Promise<Draft> {
    const { totp, password, fields } = draft.content;
    const objection = totp === draft.base.totp ? "" : totpObjection(totp);
    if (objection) throw new Problem("refused", objection);
    await request({ kind: "save", draft });
    for (const secret of [password, ...fields.map(({ value }) => value)]) inVault(secret);
    const hasConflict = stored(draft)?.conflicts.length;
    tell(hasConflict ? "Saved. This entry was also changed elsewhere: choose what to keep." : "Saved.");
    return draft;
  }

  function withGenerated(context: Context, { secret, reason, recipe }: Generated): Partial<Context> {
    if (!secret || !context.draft) return { error: reason };
    const { password, recipe: before } = context.draft.content;
    const replaced = [...context.replaced, { password, recipe: before }];
    return { draft: withChanges(context, { password: secret, recipe }), replaced, error: "" };
  }

  function type(context: Context, changes: Partial<Content>): Partial<Context> {
    const draft = withChanges(context, changes);
    if (isSame(draft.content, context.draft?.content)) return {};
    const isNewPassword = draft.content.password !== context.draft?.content.password;
    return { draft, replaced: isNewPassword ? [] : context.replaced };
  }

  function afterSave({ draft, next }: Context, saved: Draft): Partial<Context> {
    return {
      draft: rebased(draft as Draft, saved.content, stored(saved)),
      // It would show the entry as it was before the save.
      next: next?.id === saved.id ? null : next,
      savedId: saved.id,
    };
  }

  return setup({
    types: { context: {} as Context, events: {} as EditingEvent | News },
    actors: { save: fromPromise<Draft, Draft>(({ input }) => save(input)) },
    guards: {
      hasChanges: ({ context }) => context.draft !== null && hasChanges(context.draft),
      // Another tab may have taken the draft over.
      isMissing: ({ context: { draft } }) => {
        const data = vault()?.data;
        return Boolean(data && draft && keepDraft(data, draft) !== data);
      },
    },
    actions: {
      noteNext: assign({ next: ({ event }) => (event.type === "EDIT" ? event.draft : null) }),
      openNext: assign(({ context }) => ({ ...CLOSED, draft: context.next, savedId: "" })),
      type: assign(({ context, event }) => (event.type === "TYPED" ? type(context, event.changes) : {})),
      takeGenerated: assign(({ context }, generated: Generated) => withGenerated(context, generated)),
      holdGenerated: ({ context: { draft, error } }) => {
        if (!draft?.content.recipe || error) return;
        const recent = { secret: draft.content.password, recipe: draft.content.recipe, at: services.now() };
        send({ type: "HOLD", draft, recent, atOnce: true });
      },
      hold: ({ context: { draft } }) => {
        if (isTouched(draft)) send({ type: "HOLD", draft });
      },
      discard: ({ context: { draft } }) => {
        if (!isTouched(draft)) return;
        send({ type: "RELEASE", draft });
        // If this fails, the draft is merely offered again.
        request({ kind: "edit", change: (data) => dropDraft(data, draft) }).catch(() => {});
      },
    },
  }).createMachine({
    context: { ...CLOSED, savedId: "" },
    on: {
      LOCKED: { target: ".closed", actions: "hold" },
      TICK: { guard: "isMissing", actions: "hold" },
    },
    initial: "closed",
    states: {
      closed: {
        entry: assign(CLOSED),
        on: { EDIT: { guard: canWrite, target: "between", actions: "noteNext" } },
      },
      between: {
        always: [
          { guard: ({ context }) => context.next !== null, target: "open", actions: "openNext" },
          { target: "closed" },
        ],
      },
      open: {
        on: {
          TYPED: { actions: ["type", "hold"] },
          GENERATE: {
            actions: [
              { type: "takeGenerated", params: ({ event }) => tryRecipe(event.recipe, services.wordLists) },
              "holdGenerated",
            ],
          },
          UNDO_GENERATE: {
            actions: [
              assign(({ context }) => ({
                draft: withChanges(context, context.replaced.at(-1)),
                replaced: context.replaced.slice(0, -1),
              })),
              "hold",
            ],
          },
          SAVE: { target: "saving", actions: [assign({ error: "" }), "hold"] },
          EDIT: { target: "leaving", actions: "noteNext" },
          LEAVE: { target: "leaving", actions: "noteNext" },
        },
      },
      leaving: {
        always: [
          { guard: "hasChanges", target: "asking" },
          { target: "between", actions: "discard" },
        ],
      },
      asking: {
        on: {
          DISCARD: { target: "between", actions: "discard" },
          STAY: { target: "open", actions: "noteNext" },
        },
      },
      saving: {
        invoke: {
          src: "save",
          input: ({ context }) => context.draft as Draft,
          onDone: {
            target: "saved",
            actions: assign(({ context, event }) => afterSave(context, event.output)),
          },
          onError: {
            target: "open",
            actions: assign({ next: null, error: ({ event }) => toProblem(event.error).message }),
          },
        },
        on: { TYPED: { actions: ["type", "hold"] }, EDIT: { actions: "noteNext" } },
      },
      // What was typed while the save ran is not saved yet.
      saved: {
        always: [
          { guard: "hasChanges", target: "open", actions: ["noteNext", "hold"] },
          { target: "between" },
        ],
      },
    },
  });
}
