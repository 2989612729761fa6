// What is saved is what is shown. Every editor saves and leaves through this module; history.js applies it to plain forms.

const watchers = [];
let leaving = false;

export const hasUnsavedWork = () => !leaving && watchers.some((isUnsaved) => isUnsaved());

/** `isUnsaved()` says whether leaving the page would lose something. */
export function watch(isUnsaved) {
  watchers.push(isUnsaved);
}

/** Watch an editor whose whole content `read()` gives. Returns whether that differs from what was opened. */
export function watchContent(read) {
  const opened = JSON.stringify(read());
  const differs = () => JSON.stringify(read()) !== opened;
  watch(differs);
  return differs;
}

/** Call before reading what to save. False if a field shows text that the editor has not taken; that field says why. */
export function settleFields() {
  const focused = document.activeElement;
  focused.blur(); // some fields take their text only when they are left
  const refused = [...document.querySelectorAll("input, select, textarea")].find((field) => field.validity.customError);
  focused.focus({ preventScroll: true });
  refused?.reportValidity();
  return !refused;
}

const content = () => document.querySelector("main") ?? document.body;
export const isFrozen = () => content().inert;

/** Anything typed while a save is under way would be shown, but left behind. Returns the function that thaws. */
export function freeze(part = content()) {
  const focused = document.activeElement;
  part.inert = true;
  return () => {
    part.inert = false;
    focused.focus({ preventScroll: true });
  };
}

/** An open dialog does not freeze with the page, so it names its own `part`. */
export const whileFrozen = (request, part) => request.finally(freeze(part));

/** Go to `url` without a question: the work is saved, or given up. */
export function leave(url) {
  leaving = true;
  freeze();
  location.assign(url);
}

/** Resolves to the value of the button that closes the dialog, or to "". */
export function ask(dialog) {
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue), { once: true }));
}

export function saveOnShortcut(save) {
  document.addEventListener("keydown", (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.shiftKey || event.key !== "s") return;
    event.preventDefault();
    if (!document.querySelector("dialog[open]")) save();
  });
}
