// The one-page SIF editor.

import { saveOnShortcut } from "../lib/editing.js";
import { byId } from "./dom.js";
import { refreshDevices } from "./element.js";
import { field, refreshPlaceholders } from "./fields.js";
import { learn } from "./library.js";
import { focusOn } from "./messages.js";
import { clearTags } from "./parts.js";
import { isDirty, save } from "./saving.js";
import { canUndo, edit, events, fitsMode, reshape, setup, state, undo } from "./state.js";
import { drawStructure, drawTemplates } from "./structure.js";
import { schedulePreview } from "./verdict.js";

const form = byId("ed-form");

// The default budget holds only while no share is given.
function budgetPlaceholder(name) {
  if (setup.specs.sif.some((spec) => spec.section === "budget" && state.fields[spec.name].trim())) return "none";
  const hasOperator = state.design.subsystems.some(({ role }) => role === "operator");
  return setup.defaultBudgets[hasOperator ? "withOperator" : "without"][name] ?? "none";
}

const ownFields = setup.specs.sif.map((spec) => {
  const set = (value) => edit(spec.name, () => (state.fields[spec.name] = value));
  const placeholder = spec.section === "budget" ? () => budgetPlaceholder(spec.name) : undefined;
  const node = field(spec, spec.name, state.fields[spec.name], set, placeholder);
  byId(`ed-${spec.section}`).append(node);
  return { spec, node };
});

function refresh() {
  for (const { spec, node } of ownFields) node.hidden = !fitsMode(spec);
  refreshPlaceholders(form);
  refreshDevices(form);
  byId("ed-undo").disabled = !canUndo();
  byId("ed-dirty").hidden = !isDirty();
}

events.addEventListener("drawn", refresh);
events.addEventListener("learnt", refresh);
events.addEventListener("edited", () => {
  refresh();
  schedulePreview();
});
events.addEventListener("reshaped", ({ detail: focus }) => {
  const { scrollX, scrollY } = window;
  drawStructure();
  window.scrollTo({ left: scrollX, top: scrollY, behavior: "instant" });
  if (focus) focusOn(form, focus);
});

byId("ed-save").addEventListener("click", save);
byId("ed-undo").addEventListener("click", undo);
byId("ed-clear-tags")?.addEventListener("click", () => reshape(() => clearTags(state.design)));
byId("ed-device-cancel").addEventListener("click", () => byId("ed-device-dialog").close());
form.addEventListener("submit", (event) => event.preventDefault());
saveOnShortcut(save);

learn(setup.library);
drawTemplates();
drawStructure();
schedulePreview(0);
if (!setup.id) focusOn(form, "tag");
