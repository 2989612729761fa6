// The figures that move as the user types. Between an edit and its answer the old ones are dimmed.

import { button, byId, h } from "../editor/dom.js";
import { asKind, showMessages } from "../editor/messages.js";
import { post, Unanswered } from "../editor/server.js";
import { table } from "./grid.js";
import { columnsOf, setup, sheet, worksheet } from "./sheet.js";

const PAUSE_MS = 200;
const form = byId("ws-form");
let latest = 0;
let timer;

export function submission() {
  const typed = { fields: {}, severities: {}, budget: {} };
  for (const { name, value, type, checked } of form.querySelectorAll("[name]:not([type=hidden])")) {
    const [group, key] = name.includes(".") ? name.split(".") : ["fields", name];
    typed[group][key] = type === "checkbox" && !checked ? "" : value;
  }
  return { id: setup.id, ...typed, worksheet: worksheet() };
}

// Every way of giving a frequency shares one cell.
function inItsCell(item) {
  const [, cause, source] = /^(.*\.causes\.\d+)\.(?:opportunities|error_probability|sources(?:\.(\d+))?)/.exec(item.path) ?? [];
  return cause ? { ...item, path: `${cause}.frequency`, message: (source ? `Source ${Number(source) + 1}: ` : "") + item.message } : item;
}

function showFigures({ messages, causes = [], categories = {} }) {
  showMessages(form, messages.map(inItsCell));
  if (form.querySelector("details .ed-error")) form.querySelector("details").open = true;
  for (const slot of table.querySelectorAll("[data-figure-of]")) slot.replaceChildren();
  causes.forEach((cause, at) => {
    const row = sheet.rows[at];
    const slot = (key) => table.tBodies[0].rows[at].querySelector(`[data-figure-of="${key}"]`);
    slot("mitigated").append(cause.mitigated);
    if (cause.struck) slot("frequency").append(h("s", {}, String(row.pooled ? "Pool" : row.rate)), ` ${cause.frequency}`);
    else if (row.pooled || Number.isNaN(Number(row.rate))) slot("frequency").append(`= ${cause.frequency}`);
    columnsOf(row, "layers").forEach(({ key }, index) => {
      const { claimed, struck, instead } = cause.layers[index];
      slot(key).append(struck ? h("s", {}, claimed) : claimed, ` ${instead}`);
    });
  });
  for (const line of form.querySelectorAll("[data-category]")) {
    const { mitigated = "—", required = "—", governs = false } = categories[line.dataset.category] ?? {};
    line.classList.toggle("is-governing", governs);
    line.querySelector("[data-total=mitigated]").textContent = mitigated;
    line.querySelector("[data-total=required]").replaceChildren(`${required} `, governs ? h("span", { class: "ws-governs" }, "Governs") : "");
  }
  const [name, worst] = Object.entries(categories).find(([, { governs }]) => governs) ?? [];
  byId("ws-total-of").textContent = name ? `Total for ${name}, which governs` : "Total";
  byId("ws-total").textContent = worst?.mitigated ?? "—";
  form.dataset.phase = "current";
}

function withoutFigures(messages, title, ...content) {
  clearTimeout(timer);
  latest += 1;
  showFigures({ messages });
  byId("ws-requirement").replaceChildren();
  byId("ws-headline").replaceChildren(h("strong", { class: "ed-error" }, `${title} `), ...content);
}

export const showErrors = (errors, title) => withoutFigures(asKind("error", errors), title, errors[0].message);

export function showUnanswered(error, title) {
  if (!(error instanceof Unanswered)) throw error;
  const signIn = error.signIn ? h("a", { href: setup.urls.signIn, target: "_blank" }, "Sign in in a new tab") : "";
  withoutFigures([], title, `${error.message} What you typed is still here. `, signIn, button("Check again", () => schedulePreview(0)));
}

// Blanks are no errors until a new scenario has its first frequency.
const notBegun = () => !setup.id && sheet.rows.every(({ rate, pooled, fault_tree }) => rate === "" && !pooled && !fault_tree);

function guide() {
  showFigures({ messages: [] });
  byId("ws-requirement").replaceChildren(byId("ws-first-steps").content.cloneNode(true));
  byId("ws-headline").replaceChildren(h("strong", {}, "No totals yet. "), "They follow as you type, from the first frequency on.");
}

async function preview() {
  const mine = latest;
  try {
    const answer = await post(setup.urls.preview, submission());
    if (mine !== latest) return;
    if (answer.errors) {
      showErrors(answer.errors, "No totals.");
      return;
    }
    if (notBegun()) {
      guide();
      return;
    }
    showFigures(answer);
    // Both are drawn by the server, which escapes users' text.
    byId("ws-requirement").innerHTML = answer.requirement;
    byId("ws-headline").innerHTML = answer.headline;
  } catch (error) {
    if (mine === latest) showUnanswered(error, "No totals.");
  }
}

export function schedulePreview(pause = PAUSE_MS) {
  clearTimeout(timer);
  latest += 1;
  form.dataset.phase = "waiting";
  timer = setTimeout(preview, pause);
}
