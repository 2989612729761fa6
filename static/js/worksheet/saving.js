// Saving, and the question that comes back when someone else saved first.

import { byId, h } from "../editor/dom.js";
import { goTo } from "../editor/messages.js";
import { post } from "../editor/server.js";
import { isFrozen, leave, settleFields, watchContent, whileFrozen } from "../lib/editing.js";
import { setup } from "./sheet.js";
import { showErrors, showUnanswered, submission } from "./totals.js";

const form = byId("ws-form");
watchContent(submission);

function showStale({ rows, message, version }) {
  const dialog = byId("ws-stale");
  const line = (row) =>
    h("tr", {}, h("th", { scope: "row" }, row.label), [row.opened, row.theirs, row.yours].map((text) => h("td", { class: text !== row.opened && "ed-changed" }, text || "—")));
  dialog.querySelector("tbody").replaceChildren(...rows.map(line));
  dialog.querySelector("p").textContent = `${message} Overwriting undoes their changes; the history keeps both.`;
  dialog.returnValue = "";
  dialog.onclose = () => ({ overwrite: () => save(version), reload: () => leave(location.pathname) })[dialog.returnValue]?.();
  dialog.showModal();
}

export async function save(version = setup.version) {
  if (isFrozen() || !settleFields()) return;
  try {
    const body = { ...submission(), version, opened: setup.opened, reason: byId("ws-reason").value };
    const answer = await whileFrozen(post(setup.urls.save, body));
    if (answer.url) leave(answer.url);
    else if (answer.stale) showStale(answer.stale);
    else {
      showErrors(answer.errors, "Not saved.");
      goTo(form, answer.errors[0].path);
    }
  } catch (error) {
    showUnanswered(error, "Not saved.");
  }
}
