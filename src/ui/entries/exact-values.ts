// Controls drop or change line breaks, so what the user has not touched is read back from here, exactly.

export type Control = HTMLInputElement | HTMLTextAreaElement;

let filled = new WeakMap<Control, { shown: string; exact: string | string[] }>();

/** Drops the values that were remembered, which may be secrets. */
export function forgetFilled(): void {
  filled = new WeakMap();
}

/** Shows a value in the control, and remembers it exactly. */
export function fill<T extends Control>(control: T, exact: string | string[], shown = String(exact)): T {
  control.value = shown;
  filled.set(control, { shown: control.value, exact });
  return control;
}

/** Whether the control still holds what it was filled with. */
export const isUntouched = (control: Control): boolean => filled.get(control)?.shown === control.value;

/** What the control was filled with, or else what `parse` makes of the text that was typed over it. */
export const readBack = <T extends string | string[]>(control: Control, parse: (typed: string) => T): T =>
  isUntouched(control) ? (filled.get(control)?.exact as T) : parse(control.value);
