// Rows of steps, actuators and pumps. Other rows refer to a step by its row's key, so renaming it breaks nothing.
import { nameKey } from "./step-names.js";

const form = document.querySelector(".sequence-form").closest("form");
const all = (selector, root = form) => [...root.querySelectorAll(selector)];
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
const rowsOf = (list) => all("[data-row]", list);
const stepRows = () => rowsOf(form.querySelector("[data-rows=steps]"));

function offerSteps() {
  const steps = stepRows().map(({ dataset: { row: key } }) => {
    return { key, name: form.elements[`steps.${key}.name`].value.trim() || "Unnamed step" };
  });
  for (const select of all("select[name$='.step']")) {
    const chosen = select.value;
    const options = steps.map(({ key, name }) => new Option(name, key, false, key === chosen));
    select.replaceChildren(new Option("Choose…", ""), ...options);
  }
  for (const row of stepRows()) {
    const ticked = all("[type=checkbox]:checked", row).map((box) => box.value);
    const labels = steps
      .filter(({ key }) => key !== row.dataset.row)
      .map(({ key, name }) => {
        const box = { type: "checkbox", name: `steps.${row.dataset.row}.after`, value: key };
        const label = make("label");
        label.append(make("input", { ...box, checked: ticked.includes(key) }), name);
        return label;
      });
    row.querySelector("div.choices").replaceChildren(...labels);
  }
}

let budgetSteps = null; // the names in the chosen SIF's time budget; null without a SIF
const nameField = (row) => form.elements[`steps.${row.dataset.row}.name`];

/** A step takes its place in the budget by its name, so choosing one only fills that in. */
function offerBudgetSteps() {
  for (const row of stepRows()) {
    const part = row.querySelector("[data-budget-step]");
    part.hidden = !budgetSteps;
    if (!budgetSteps) continue;
    const match = budgetSteps.find((name) => nameKey(name) === nameKey(nameField(row).value));
    const options = budgetSteps.map((name) => new Option(name, name, false, name === match));
    part.querySelector("select").replaceChildren(...(match ? [] : [new Option("None", "")]), ...options);
    part.querySelector("label").hidden = !budgetSteps.length;
    const lack = budgetSteps.length ? "The time budget has no step of this name." : "The SIF has no time budget yet.";
    part.querySelector("p").textContent = match ? "" : `${lack} The response time is not verified until it counts this step.`;
  }
}

async function loadBudget() {
  const sif = form.elements.sif.value;
  const address = form.querySelector("[data-budget-url]").dataset.budgetUrl.replace("/0/", `/${sif}/`);
  const answer = sif && (await fetch(address).then((reply) => reply.json()).catch(() => null));
  if (sif !== form.elements.sif.value) return;
  budgetSteps = answer?.steps?.map(({ name }) => name) ?? null;
  offerBudgetSteps();
}

function update() {
  offerSteps();
  offerBudgetSteps();
  for (const list of all("[data-rows]")) {
    list.querySelector("[data-add]").disabled = rowsOf(list).length >= Number(list.dataset.most);
  }
}

function applySwitches() {
  for (const part of all("[data-switch]")) part.hidden = form.elements[part.dataset.switch].value !== "yes";
}

for (const list of all("[data-rows]")) {
  const pattern = list.querySelector("template");
  let nextKey = Math.max(-1, ...rowsOf(list).map((row) => Number(row.dataset.row))) + 1;
  list.addEventListener("click", ({ target }) => {
    if (target.closest("[data-add]")) {
      pattern.insertAdjacentHTML("beforebegin", pattern.innerHTML.replace(/(?<=\.)NEW(?=\.)|(?<=data-row=")NEW/g, nextKey++));
      rowsOf(list).at(-1).querySelector("input").focus();
    } else if (target.closest("[data-remove]")) {
      target.closest("[data-row]").remove();
      list.querySelector("[data-add]").disabled = false;
      list.querySelector("[data-add]").focus();
    } else return;
    update();
    form.dispatchEvent(new Event("input")); // so that leaving the page asks first
  });
}

form.addEventListener("input", ({ target }) => {
  const chosen = target.matches("[data-budget-step] select") && target.value;
  if (chosen) nameField(target.closest("[data-row]")).value = chosen;
  if (chosen || target.matches("[name^='steps.'][name$='.name']")) update();
});
form.addEventListener("change", applySwitches);
form.elements.sif.addEventListener("change", loadBudget);
loadBudget();
update();
applySwitches();
