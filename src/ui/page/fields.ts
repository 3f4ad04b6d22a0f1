import { all, el, setRevealed } from "./dom.ts";
import { iconButton, toast } from "./messages.ts";

// Spell-check and translation can send a field's text to a server, and autofill can store it.
const PRIVATE = {
  spellcheck: "false",
  translate: "no",
  autocorrect: "off",
  autocapitalize: "off",
  autocomplete: "off",
};

/** Keeps the browser's spell-check, translation and autofill off a field, and gives the field back. */
export function keepPrivate<T extends HTMLElement>(field: T): T {
  for (const [name, value] of Object.entries(PRIVATE)) field.setAttribute(name, value);
  return field;
}

function addRevealButton(field: HTMLInputElement): void {
  const label = field.parentElement as HTMLElement;
  if (!label.matches(".grow")) return;
  const button = iconButton("eye", `Show: ${label.textContent}`, () =>
    setRevealed(field, field.type === "password"),
  );
  button.dataset.reveal = "";
  button.dataset.added = "";
  button.ariaPressed = "false";
  label.after(button);
}

function warnOfCapsLock(event: KeyboardEvent): void {
  const label = (event.target as HTMLElement).parentElement as HTMLElement;
  const isOn = event.getModifierState?.("CapsLock") === true;
  if (isOn && !label.classList.contains("caps")) toast("Caps Lock is on.");
  label.classList.toggle("caps", isOn);
}

/** Firefox neither fills nor offers to save a form with over five fields that are, or were, for passwords. */
function addDecoys(form: HTMLElement): void {
  for (let count = 0; count < 6; count++) {
    const decoy = el("input", { type: "password", defaultValue: "decoy" });
    decoy.type = "hidden";
    decoy.dataset.added = "";
    form.append(decoy);
  }
}

/** Chromium ignores "off", but neither fills nor offers to save what it takes for a one-time code. */
function passForCode(field: HTMLInputElement): void {
  // Unless it is "off", a revealed field is written to disk with the session. The name then does the job.
  const mark = (): void => {
    field.autocomplete = field.type === "password" ? "one-time-code" : "off";
  };
  field.name = "otp";
  mark();
  new MutationObserver(mark).observe(field, { attributeFilter: ["type"] });
}

/** Makes the page's fields private, and gives password fields their eye and their Caps Lock warning. */
export function mountFields(): void {
  for (const field of all("input, textarea")) keepPrivate(field);
  const fields = all<HTMLInputElement>("input[type=password]");
  for (const field of fields) {
    field.dataset.secret = "";
    passForCode(field);
    field.onkeydown = field.onkeyup = warnOfCapsLock;
    field.onblur = () => field.parentElement?.classList.remove("caps");
    addRevealButton(field);
  }
  for (const form of new Set(fields.map((field) => field.form ?? document.body))) addDecoys(form);
}
