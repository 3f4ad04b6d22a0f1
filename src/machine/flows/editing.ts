// One entry in the editor. Each change is handed to the vault's machine, which keeps it as a draft.
import { assign, fromPromise, setup } from "xstate";
import { isSame } from "../../base/json.ts";
import { Problem, toProblem } from "../../base/problem.ts";
import { tryRecipe } from "../../generator/generate.ts";
import type { Recipe } from "../../generator/recipe.ts";
import { totpObjection } from "../../insight/totp.ts";
import type { Content } from "../../vault/entries/content.ts";
import { type Draft, findEntry } from "../../vault/entries/contents.ts";
import { dropDraft, hasChanges, rebased } from "../../vault/entries/drafts.ts";
import type { News, Surroundings } from "./surroundings.ts";

type Secret = Pick<Content, "password" | "recipe">;

interface Context {
  draft: Draft | null;
  /** What opens once this editor has closed. */
  next: Draft | null;
  /** What each Generate replaced, for Undo. */
  replaced: Secret[];
  error: string;
  savedId: string;
}

export type EditingEvent =
  | { type: "EDIT"; draft: Draft }
  | { type: "TYPED"; changes: Partial<Content> }
  | { type: "GENERATE"; recipe: Recipe }
  | { type: "UNDO_GENERATE" | "SAVE" | "LEAVE" | "DISCARD" | "STAY" };

const CLOSED = { draft: null, next: null, replaced: [], error: "" };

function withChanges({ draft }: Context, changes: Partial<Content>): Draft | null {
  return draft && { ...draft, turn: draft.turn + 1, content: { ...draft.content, ...changes } };
}

/** `inVault` hears of each password that has gone into the vault. */
export function createEditing(around: Surroundings, inVault: (secret: string) => void) {
  const { services, request, send, vault, found, tell } = around;

  async function save(draft: Draft): Promise<Draft> {
    const { totp, password, fields } = draft.content;
    const objection = totp === draft.base.totp ? "" : totpObjection(totp);
    if (objection) throw new Problem("refused", objection);
    await request({ kind: "save", draft });
    for (const secret of [password, ...fields.map(({ value }) => value)]) inVault(secret);
    const contents = vault()?.contents;
    const hasConflict = contents && findEntry(contents, draft.id)?.conflicts.length;
    tell(hasConflict ? "Saved. This entry was also changed elsewhere: choose what to keep." : "Saved.");
    return draft;
  }

  function generate(context: Context, recipe: Recipe): Partial<Context> {
    const { secret, reason } = tryRecipe(recipe, services.wordLists);
    if (!secret || !context.draft) return { error: reason };
    const { password, recipe: before } = context.draft.content;
    const replaced = [...context.replaced, { password, recipe: before }];
    return { draft: withChanges(context, { password: secret, recipe }), replaced, error: "" };
  }

  function type(context: Context, changes: Partial<Content>): Partial<Context> {
    const draft = withChanges(context, changes);
    if (isSame(draft?.content, context.draft?.content)) return {};
    const isNewPassword = draft?.content.password !== context.draft?.content.password;
    return { draft, replaced: isNewPassword ? [] : context.replaced };
  }

  function afterSave({ draft }: Context, saved: Draft): Partial<Context> {
    const contents = vault()?.contents;
    const entry = contents && findEntry(contents, saved.id);
    return { draft: draft && rebased(draft, saved.content, entry), savedId: saved.id };
  }

  return setup({
    types: { context: {} as Context, events: {} as EditingEvent | News },
    actors: { save: fromPromise<Draft, Draft>(({ input }) => save(input)) },
    guards: {
      canEdit: () => vault() !== null && !found().readOnly,
      hasChanges: ({ context }) => context.draft !== null && hasChanges(context.draft),
      hasNext: ({ context }) => context.next !== null,
    },
    actions: {
      noteNext: assign({ next: ({ event }) => (event.type === "EDIT" ? event.draft : null) }),
      openNext: assign(({ context }) => ({ ...CLOSED, draft: context.next, savedId: "" })),
      type: assign(({ context, event }) => (event.type === "TYPED" ? type(context, event.changes) : {})),
      hold: ({ context: { draft } }, params?: { atOnce: boolean }) => {
        if (draft && (draft.turn > 0 || hasChanges(draft))) send({ type: "HOLD", draft, ...params });
      },
      discard: ({ context: { draft } }) => {
        if (!draft) return;
        send({ type: "RELEASE", draft });
        // If this fails, the draft is merely offered again.
        if (draft.turn > 0 || hasChanges(draft)) {
          request({ kind: "edit", change: (contents) => dropDraft(contents, draft) }).catch(() => {});
        }
      },
    },
  }).createMachine({
    context: { ...CLOSED, savedId: "" },
    on: {
      LOCKED: { target: ".closed", actions: ({ context }) => inVault(context.draft?.content.password ?? "") },
    },
    initial: "closed",
    states: {
      closed: {
        entry: assign(CLOSED),
        on: { EDIT: { guard: "canEdit", target: "between", actions: "noteNext" } },
      },
      between: {
        always: [
          {
            guard: "hasNext",
            target: "open",
            actions: ["openNext", { type: "hold", params: { atOnce: true } }],
          },
          { target: "closed" },
        ],
      },
      open: {
        on: {
          TYPED: { actions: ["type", "hold"] },
          GENERATE: {
            actions: [
              assign(({ context, event }) => generate(context, event.recipe)),
              ({ context: { draft, error }, event: { recipe } }) => {
                if (!draft || error) return;
                const recent = { secret: draft.content.password, recipe, at: services.now() };
                send({ type: "HOLD", draft, recent, atOnce: true });
              },
            ],
          },
          UNDO_GENERATE: {
            actions: [
              assign(({ context }) => ({
                draft: withChanges(context, context.replaced.at(-1) ?? {}),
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
