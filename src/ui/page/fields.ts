import { all, iconButton, setRevealed } from "./dom.ts";
import { toast } from "./messages.ts";

// Spell-check and translation can send a field's text to a server, and autofill can store it.
const PRIVATE = {
  spellcheck: "false",
  translate: "no",
  autocorrect: "off",
  autocapitalize: "off",
  autocomplete: "off",
};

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

export function mountFields(): void {
  for (const field of all("input, textarea")) keepPrivate(field);
  for (const field of all<HTMLInputElement>("input[type=password]")) {
    field.dataset.secret = "";
    field.onkeydown = field.onkeyup = warnOfCapsLock;
    field.onblur = () => field.parentElement?.classList.remove("caps");
    addRevealButton(field);
  }
}
