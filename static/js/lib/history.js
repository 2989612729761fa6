// Keeps every page true through Back, Forward and reload.
import { freeze, hasUnsavedWork, settleFields, watch } from "./editing.js";

const LONGEST_SAVE_MS = 60_000;
const all = (selector) => [...document.querySelectorAll(selector)];
let sentTyping = false; // the server may not have taken it, so it is worth coming back to

// A browser refills fields after the scripts have read them, and tells no one. So it may refill only a form whose
// fields are all that there is: not beside a page's own script, nor a query that stands beside its answer.
function forbidRefilling() {
  const hasOwnScript = document.querySelector("script[src]:not([data-shared])");
  for (const form of document.forms) {
    if (hasOwnScript || form.getAttribute("method") !== "post") form.setAttribute("autocomplete", "off");
  }
  for (const field of all("input, select, textarea")) {
    if (!field.form) field.setAttribute("autocomplete", "off");
  }
}

// The page is still there if the user stops the request, or comes back to it.
function freezeUntilAnswered() {
  const thaw = freeze();
  const waiting = new AbortController();
  const { signal } = waiting;
  function end() {
    if (signal.aborted) return;
    waiting.abort();
    thaw();
  }
  setTimeout(end, LONGEST_SAVE_MS);
  window.addEventListener("pageshow", end, { signal });
  window.addEventListener("keydown", ({ key }) => key === "Escape" && end(), { signal });
  window.navigation?.addEventListener("navigateerror", end, { signal });
}

/** A form that the browser sends asks before its typing is lost, and takes no more while it is on its way. */
function guard(form) {
  let typed = form.dataset.guard === "unsaved";
  watch(() => typed);
  form.addEventListener("input", () => (typed = true));
  for (const link of all("[data-discard]")) {
    link.addEventListener("click", () => {
      typed = sentTyping = false;
      form.setAttribute("autocomplete", "off"); // what is given up does not come back
    });
  }
  form.addEventListener("submit", (event) => {
    if (event.defaultPrevented || !settleFields()) return event.preventDefault();
    sentTyping ||= typed;
    typed = false;
    freezeUntilAnswered();
  });
}

forbidRefilling();
all("form[data-guard]").forEach(guard);
window.addEventListener("pagehide", forbidRefilling); // for what was added since
window.addEventListener("beforeunload", (event) => hasUnsavedWork() && event.preventDefault());

// A page that the browser kept alive shows the records as they were, perhaps with a pass that is one no longer.
window.addEventListener("pageshow", ({ persisted }) => {
  if (!persisted || sentTyping || hasUnsavedWork()) return;
  freeze();
  location.reload();
});
