// The editor of a time budget. Rows refer to each other by id, so that a renamed step keeps its links.
import { isFrozen, leave, saveOnShortcut, settleFields, watchContent, whileFrozen } from "./lib/editing.js";
import { nameKey } from "./step-names.js";

const setup = JSON.parse(document.getElementById("setup").textContent);
const form = document.getElementById("time-budget");
const preview = form.querySelector("[data-preview]");
const problems = form.querySelector("[data-problems]");
const all = (selector, root = form) => [...root.querySelectorAll(selector)];
const rows = (kind) => all(`[data-rows=${kind}] > tr`);
const field = (row, key) => row.querySelector(`[data-key=${key}]`);
const nameOf = (row) => field(row, "name").value.trim();
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
let opened = setup.budget;
let lastId = 0;
let timer, request;

function addRow(kind, values = {}) {
  const row = document.getElementById(`${kind}-row`).content.firstElementChild.cloneNode(true);
  row.dataset.id = ++lastId;
  if (values.id) row.dataset.storedId = values.id;
  form.querySelector(`[data-rows=${kind}]`).append(row);
  for (const input of all("[data-key]", row)) {
    if (input.multiple) Sifline.searchable(input);
    else if (input.type === "checkbox") input.checked = Boolean(values.assumed);
    else input.value = values[input.dataset.key] ?? "";
  }
  return row;
}

/** Offer every other step under its present name. */
function offerSteps() {
  const steps = rows("steps");
  for (const select of all("select[multiple]")) {
    const choices = select.tomselect;
    const others = steps.filter((step) => !step.contains(select));
    for (const id of Object.keys(choices.options)) {
      if (!others.some((step) => step.dataset.id === id)) choices.removeOption(id, true);
    }
    for (const step of others) {
      const option = { value: step.dataset.id, text: nameOf(step) || "Unnamed step" };
      if (!choices.options[option.value]) choices.addOption(option);
      else if (choices.options[option.value].text !== option.text) choices.updateOption(option.value, option);
    }
  }
  for (const step of steps) {
    const { name } = setup.simulated.find((simulated) => rowTaking(simulated) === step) ?? {};
    field(step, "time").placeholder = name ? "Simulated" : "";
    field(step, "time").title = name ? `Simulated as ${name}` : "";
  }
  form.querySelector("[data-add-simulated]").hidden = !unusedSimulated().length;
  for (const button of all("[data-add]")) button.disabled = rows(button.dataset.add).length >= setup.most[button.dataset.add];
}

/** The step that took a simulated time keeps it when it is renamed. Otherwise a step of the same name takes it. */
function rowTaking({ name, step }) {
  const steps = rows("steps");
  return steps.find((row) => row.dataset.storedId === step) ?? steps.find((row) => nameKey(nameOf(row)) === nameKey(name));
}

const unusedSimulated = () => [...new Set(setup.simulated.filter((each) => !rowTaking(each)).map((each) => each.name))];

/** A new step follows the last, as a sequence can only overstate the time. */
function appendStep(values) {
  const last = rows("steps").at(-1);
  const row = addRow("steps", values);
  offerSteps();
  if (last) field(row, "after").tomselect.setValue([last.dataset.id], true);
  return row;
}

/** Those that came after the step now come after what it did, so that the chain is not cut. */
function removeRow(row) {
  const before = field(row, "after")?.tomselect.items ?? [];
  for (const { tomselect } of all("select[data-key=after]")) {
    if (tomselect.items.includes(row.dataset.id)) tomselect.addItems([...before], true);
  }
  row.querySelector("select[multiple]").tomselect.destroy();
  row.remove();
}

function budget() {
  const names = Object.fromEntries(rows("steps").map((step) => [step.dataset.id, nameOf(step)]));
  const value = (input) => {
    if (input.multiple) return input.tomselect.items.map((id) => names[id]);
    return input.type === "checkbox" ? input.checked : input.value;
  };
  const typed = (row) => Object.fromEntries(all("[data-key]", row).map((input) => [input.dataset.key, value(input)]));
  const read = (row) => ({ id: row.dataset.storedId, ...typed(row) });
  return { steps: rows("steps").map(read), runs: rows("runs").map(read) };
}

const explanation = () => ({ reason: form.elements.reason.value, title: form.elements.title?.value });

function inputAt(path) {
  const [root, kind, index, key] = path.split(".");
  if (root !== "time_budget") return all("[data-path]").find((input) => input.dataset.path === path);
  const row = ["steps", "runs"].includes(kind) && rows(kind)[index];
  return row && key ? field(row, key) : null;
}

/** Each problem at its field. While typing, one that is only blank so far is not remarked on. */
function showProblems(errors, saving) {
  for (const note of all(".budget-problem")) note.remove();
  for (const input of all("[aria-invalid]")) input.removeAttribute("aria-invalid");
  const general = [];
  for (const { path, message } of errors) {
    const input = inputAt(path);
    if (!input) general.push(message);
    else if (!input.ariaInvalid && (saving || input.value)) {
      input.ariaInvalid = "true";
      input.parentElement.append(make("div", { className: "budget-problem", textContent: message }));
    }
  }
  const lines = saving && errors.length ? ["Nothing was saved.", ...general] : general;
  problems.hidden = !lines.length;
  problems.lastElementChild.replaceChildren(...lines.map((textContent) => make("p", { textContent })));
  if (saving) form.querySelector("input[aria-invalid]")?.focus();
}

async function send(body, signal) {
  const answer = await Sifline.post(location.pathname, { time_budget: budget(), ...body }, { signal }).catch(() => ({}));
  const message = answer.data?.detail ?? "The server did not answer. Check that you are still signed in, and try again.";
  return { ...answer, errors: answer.ok ? [] : (answer.data?.errors ?? [{ path: "", message }]) };
}

function cancelPreview() {
  clearTimeout(timer);
  request?.abort();
}

async function refresh({ quietly } = {}) {
  const { signal } = (request = new AbortController());
  const { ok, data, errors } = await send({ preview: true }, signal);
  if (signal.aborted) return;
  if (!quietly) showProblems(errors, false);
  preview.ariaBusy = null;
  if (ok) preview.innerHTML = data.html;
  else preview.replaceChildren(make("p", { className: "fine", textContent: "The timeline returns once every row above is complete and correct." }));
}

function changed() {
  preview.ariaBusy = "true"; // the verdict on show is of what was there before
  offerSteps();
  cancelPreview();
  timer = setTimeout(refresh, 300);
}

form.addEventListener("input", ({ target }) => target.matches("[data-key]") && changed());
form.addEventListener("click", (event) => {
  const { target } = event;
  const button = target.closest("[data-add], [data-add-simulated], [data-remove]");
  const cancel = target.closest("[data-cancel]");
  if (cancel) {
    event.preventDefault();
    leave(cancel.href);
  }
  if (!button) return;
  if (button.dataset.add) field(button.dataset.add === "steps" ? appendStep() : addRow("runs"), "name").focus();
  else if ("remove" in button.dataset) removeRow(button.closest("tr"));
  else for (const name of unusedSimulated()) appendStep({ name, role: "final_element" });
  changed();
});
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (isFrozen() || !settleFields()) return;
  cancelPreview();
  const { ok, data, errors } = await whileFrozen(send({ opened, ...explanation() }));
  if (ok) return leave(data.url);
  opened = data?.stored ?? opened;
  showProblems(errors, true);
  if (preview.ariaBusy) refresh({ quietly: true });
});

const start = { steps: opened.steps ?? setup.starting, runs: opened.runs ?? [] };
const placed = Object.entries(start).flatMap(([kind, items]) => items.map((item) => [item, addRow(kind, item)]));
offerSteps();
const ids = new Map(rows("steps").map((step) => [nameOf(step), step.dataset.id]));
for (const [item, row] of placed) {
  row.querySelector("select[multiple]").tomselect.setValue((item.after ?? item.steps ?? []).map((name) => ids.get(name)), true);
}
watchContent(() => [budget(), explanation()]);
saveOnShortcut(() => form.requestSubmit());
refresh();
