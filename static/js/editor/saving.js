// Saving, and the questions that may come back: a newer version, instruments that other SIFs share, or a SIF in service.

import { ask, isFrozen, leave, settleFields, watchContent, whileFrozen } from "../lib/editing.js";
import { byId, h } from "./dom.js";
import { goTo } from "./messages.js";
import { post } from "./server.js";
import { setup, submission } from "./state.js";
import { dropPendingPreview, schedulePreview, showErrors, showUnanswered } from "./verdict.js";

const form = byId("ed-form");
export const isDirty = watchContent(submission);

function askAboutStale({ rows, message }) {
  const cell = (text, changed) => h("td", { class: changed && "ed-changed" }, text || "—");
  const lines = rows.map(({ label, opened, theirs, yours }) =>
    h("tr", {}, h("th", { scope: "row" }, label), cell(opened), cell(theirs, theirs !== opened), cell(yours, yours !== opened)),
  );
  byId("ed-stale-rows").replaceChildren(...lines);
  byId("ed-stale-message").textContent = message;
  return ask(byId("ed-stale-dialog"));
}

function askAboutReplacements(messages) {
  byId("ed-replacements").replaceChildren(...messages.map((message) => h("li", {}, message)));
  return ask(byId("ed-replace-dialog"));
}

async function askForRequest() {
  const reason = byId("ed-request-reason");
  reason.value ||= byId("ed-reason").value;
  const raise = await ask(byId("ed-request-dialog"));
  return raise && { request_title: byId("ed-request-title").value, reason: reason.value };
}

// `agreed` holds the answers given so far. They count for this attempt only.
async function attempt(agreed) {
  const { version, installed, opened } = setup;
  const body = { ...submission(), version, installed, opened, reason: byId("ed-reason").value };
  const answer = await whileFrozen(post(setup.urls.save, { ...body, ...agreed }));
  if (answer.url) return leave(answer.url);
  if (answer.errors) {
    dropPendingPreview();
    showErrors(answer.errors);
    return goTo(form, answer.errors[0].path);
  }
  if (answer.stale) {
    const choice = await askAboutStale(answer.stale);
    const seen = { version: answer.stale.version, installed: answer.stale.installed };
    if (choice === "overwrite") return attempt({ ...agreed, ...seen });
    if (choice === "reload") return leave(location.pathname);
  } else if (answer.needs_request) {
    const request = await askForRequest();
    if (request) return attempt({ ...agreed, ...request });
  } else if (await askAboutReplacements(answer.replacements)) {
    return attempt({ ...agreed, replacements: answer.replacements });
  }
  return schedulePreview(0);
}

export async function save() {
  if (isFrozen() || !settleFields()) return;
  try {
    await attempt({});
  } catch (error) {
    dropPendingPreview();
    showUnanswered(error, "Not saved");
  }
}
