// The LOPA worksheet.

import { button, byId } from "../editor/dom.js";
import { suggest } from "../editor/suggestions.js";
import { saveOnShortcut } from "../lib/editing.js";
import { createLayer, editColumn } from "./dialogs.js";
import { addRow, deleteRow, draw, duplicateRow, labelCells, paste, placeOfColumn, table } from "./grid.js";
import { cellAt, enter, moveLikeASpreadsheet, placeOf } from "./keys.js";
import { save } from "./saving.js";
import { addColumn, canUndo, events, layers, reshape, setup, sheet, undo } from "./sheet.js";
import { schedulePreview } from "./totals.js";

const MAX_MATCHES = 20;
const form = byId("ws-form");
const find = byId("ws-find");
let cursor = [0, 0];

// A new column claims nothing until it is ticked against a cause.
function claimLayer(layer) {
  find.value = "";
  let column = sheet.columns.find(({ shared }) => shared.layer === layer.id);
  if (!column) reshape(() => (column = addColumn("layers", { layer: layer.id, after_sif: false, categories: [] })));
  enter(cellAt(table, cursor[0], placeOfColumn(column)));
}

const named = (name) => [...layers.values()].find((layer) => layer.name.toLowerCase() === name.toLowerCase());

function matchingLayers(text) {
  const words = text.toLowerCase().split(/\s+/);
  const found = [...layers.values()].filter((layer) => !layer.archived && words.every((word) => `${layer.name} ${layer.detail}`.toLowerCase().includes(word)));
  const options = found.slice(0, MAX_MATCHES).map((layer) => ({
    label: layer.name,
    detail: layer.detail,
    badge: !layer.proven && "No credit",
    choose: () => claimLayer(layer),
  }));
  const create = { label: text ? `New layer “${text}”…` : "New layer…", opensDialog: true, choose: () => setTimeout(createLayer, 0, text, claimLayer) };
  return named(text) ? options : [...options, create];
}

find.after(suggest(find, matchingLayers, { preselect: true }));
byId("ws-safeguards").hidden = !setup.safeguards.length;
for (const name of setup.safeguards) {
  byId("ws-safeguards").append(button(name, () => (named(name) ? claimLayer(named(name)) : createLayer(name, claimLayer)), { class: "btn btn-sm" }));
}

for (const adder of form.querySelectorAll("[data-add]")) {
  adder.addEventListener("click", () => {
    const kind = adder.dataset.add;
    let column;
    reshape(() => (column = addColumn(kind, kind === "modifiers" ? { name: "", categories: [] } : { name: "" })));
    editColumn(column, [cursor[0], placeOfColumn(column)]);
  });
}

function pasteOrExplain(...cells) {
  const refusal = paste(...cells);
  if (refusal) table.parentElement.nextElementSibling.textContent = `Nothing was pasted. ${refusal}`;
}

moveLikeASpreadsheet(table, { addRow, duplicateRow, deleteRow, paste: pasteOrExplain });
table.addEventListener("focusin", ({ target }) => {
  if (target.dataset.row) cursor = placeOf(target);
  if (target.matches(":focus-visible")) target.parentElement.scrollIntoView({ block: "nearest", inline: "nearest" });
});
events.addEventListener("reshaped", ({ detail: focus }) => draw(focus));
events.addEventListener("edited", () => {
  labelCells();
  byId("ws-undo").disabled = !canUndo();
  schedulePreview();
});
for (const part of ["ws-fields", "ws-categories"]) {
  for (const type of ["input", "change"]) byId(part).addEventListener(type, () => schedulePreview());
}
byId("ws-add-cause").addEventListener("click", addRow);
byId("ws-undo").addEventListener("click", () => undo(cursor));
byId("ws-save").addEventListener("click", () => save());
form.addEventListener("submit", (event) => event.preventDefault());
saveOnShortcut(save);
table.addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey) || event.shiftKey || event.key !== "z") return;
  event.preventDefault();
  if (canUndo()) undo(cursor);
});

draw();
labelCells();
schedulePreview(0);
