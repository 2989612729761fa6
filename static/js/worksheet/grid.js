// Draws the table of causes, and changes its rows and cells.

import { byId, h } from "../editor/dom.js";
import { editColumn, editRow } from "./dialogs.js";
import { cellAt, enter } from "./keys.js";
import { blankRow, columnsOf, edit, layers, reshape, setup, sheet } from "./sheet.js";

export const table = byId("ws-grid");
const OWN = [["name", "Cause"], ["rate", "Frequency (/y)"], ["type", "Type"], ["equipment", "Equipment"]];
export const placeOfColumn = (column) => OWN.length + sheet.columns.indexOf(column);

const titleOf = ({ kind, shared }) => (kind === "layers" ? layers.get(shared.layer)?.name : shared.name) || "Unnamed";
const tool = (icon, label, onclick) =>
  h("button", { type: "button", class: "ws-icon", title: label, "aria-label": label, tabindex: icon === "x" ? null : -1, onclick }, Sifline.icon(icon));

const isFull = () => sheet.rows.length >= setup.limits.causes;
export const addRow = () => isFull() || reshape(() => sheet.rows.push(blankRow()), [sheet.rows.length, 0]);
export const duplicateRow = (at) => isFull() || reshape(() => sheet.rows.splice(at + 1, 0, structuredClone(sheet.rows[at])), [at + 1, 0]);
export const deleteRow = (at) => reshape(() => sheet.rows.splice(at, 1), [Math.min(at, sheet.rows.length - 2), 0]);

// An empty cell claims nothing.
function setCell(row, place, value) {
  if (place < OWN.length) {
    row[OWN[place][0]] = value;
    return;
  }
  const { key, kind } = sheet.columns[place - OWN.length];
  if (kind === "layers" ? !value : !value.trim()) delete row.cells[key];
  else row.cells[key] = kind === "layers" ? (row.cells[key] ?? { own: {} }) : { own: { ...row.cells[key]?.own, probability: value } };
}

// A pasted text as its column takes it, or undefined where it cannot be read.
function pasted(place, text) {
  if (OWN[place]?.[0] === "type") return [text.toLowerCase() || "other"].find((type) => Object.hasOwn(setup.causeTypes, type));
  const column = sheet.columns[place - OWN.length];
  if (place >= OWN.length && !column) return undefined;
  if (column?.kind !== "layers") return text;
  return /^(x|y|yes|true|✓)$/i.test(text) ? true : /^(|-|n|no|false)$/i.test(text) ? false : undefined;
}

// Returns why nothing was pasted, if so.
export function paste(top, left, lines) {
  if (top + lines.length > setup.limits.causes) return `A scenario takes at most ${setup.limits.causes} causes.`;
  const cells = lines.flatMap((line, down) => line.map((text, across) => ({ down, place: left + across, text })));
  const bad = cells.find(({ place, text }) => text && pasted(place, text) === undefined);
  if (bad) return `“${bad.text}” in line ${bad.down + 1} does not fit its column. A type is one of the list, and a layer is Yes or No.`;
  reshape(() => {
    for (const { down, place, text } of cells) {
      const row = (sheet.rows[top + down] ??= blankRow());
      const value = pasted(place, text);
      if (value !== undefined) setCell(row, place, value);
      if (OWN[place]?.[0] === "rate") Object.assign(row, { pooled: false, fault_tree: null });
    }
  }, [top, left]);
  return "";
}

function drawRow(row, at) {
  function control(tag, place, label, value, attributes = {}, ...children) {
    const changed = ({ target }) => edit(`${at}.${place}`, () => setCell(row, place, target.type === "checkbox" ? target.checked : target.value));
    const own = { "data-row": at, "data-column": place, "aria-label": `${label}, cause ${at + 1}`, oninput: changed };
    const node = h(tag, { ...own, ...attributes }, ...children);
    node.value = value ?? "";
    return node;
  }
  const cell = (...content) => h("td", { class: "ws-cell" }, ...content, h("div", { class: "ed-messages" }));
  const text = { type: "text", size: 6 };
  const tree = setup.trees.find(({ id }) => id === row.fault_tree);
  const rate = tree || row.pooled
    ? control("button", 1, tree ? "Fault tree" : "Pooled frequency", "", { type: "button", onclick: () => editRow(at) }, tree?.name ?? `Pool of ${row.sources.length}`)
    : control("input", 1, "Frequency", row.rate, text);
  const claims = sheet.columns.map((column) => {
    const [place, title, claim] = [placeOfColumn(column), titleOf(column), row.cells[column.key]];
    if (column.kind !== "layers") return cell(control("input", place, title, claim?.own.probability, { ...text, placeholder: "—" }));
    const box = control("input", place, title, "", { type: "checkbox", checked: Boolean(claim) });
    return cell(h("label", {}, box, h("span", { class: "ws-live", "data-figure-of": column.key })));
  });
  const types = Object.entries(setup.causeTypes).map(([value, label]) => h("option", { value }, label));
  return h(
    "tr",
    {},
    cell(control("textarea", 0, "Name", row.name, { rows: 1, placeholder: "What starts it" }), h("small", {}, row.note)),
    cell(rate, h("small", { class: "ws-live", "data-figure-of": "frequency" })),
    cell(control("select", 2, "Type", row.type, {}, types)),
    cell(control("input", 3, "Equipment", row.equipment, { ...text, class: "ws-tags" })),
    claims,
    h("td", { class: "num ws-total ws-live", "data-figure-of": "mitigated" }),
    h(
      "td",
      { class: "ws-actions" },
      h("button", { type: "button", class: "ws-icon", title: "Pool of sources, fault tree and note", "aria-label": `Pool of sources, fault tree and note, cause ${at + 1}`, "data-row": at, "data-column": OWN.length + claims.length, onclick: () => editRow(at) }, Sifline.icon("list-details")),
      tool("copy", `Duplicate cause ${at + 1}`, () => duplicateRow(at)),
      tool("trash", `Delete cause ${at + 1}`, () => deleteRow(at)),
    ),
  );
}

function drawHead(column) {
  const { shared } = column;
  const only = setup.categories.filter(({ id }) => shared.categories?.includes(id)).map(({ name }) => name);
  const remove = () => reshape(() => sheet.columns.splice(sheet.columns.indexOf(column), 1), [0, 0]);
  const name = h("button", { type: "button", class: "ws-name", onclick: () => editColumn(column) }, titleOf(column));
  const asides = [layers.get(shared.layer)?.detail, shared.after_sif && "After the SIF", only.length && `${only.join(", ")} only`];
  return h("th", { class: "ws-column" }, h("div", {}, name, tool("x", `Remove ${titleOf(column)}`, remove)), asides.filter(Boolean).map((text) => h("small", {}, text)));
}

export function draw(focus) {
  const groups = Object.entries(setup.kinds).map(([kind, label]) => {
    const colspan = sheet.columns.filter((column) => column.kind === kind).length;
    return colspan && h("th", { colspan, class: "ws-group" }, label);
  });
  const own = OWN.map(([key, label]) => h("th", { rowspan: 2, class: key === "name" && "ws-cause" }, label));
  const total = h("th", { rowspan: 2, class: "num ws-total" }, "Without SIF (/y)");
  const actions = h("th", { rowspan: 2, class: "position-relative" }, h("span", { class: "visually-hidden" }, "Actions"));
  table.replaceChildren(
    h("thead", {}, h("tr", {}, own, groups, total, actions), h("tr", {}, sheet.columns.map(drawHead))),
    h("tbody", {}, sheet.rows.map(drawRow)),
    h("tfoot", {}, h("tr", {}, h("th", { colspan: OWN.length + sheet.columns.length, id: "ws-total-of" }, "Total"), h("td", { class: "num ws-total ws-live", id: "ws-total" }), h("td"))),
  );
  if (focus) enter(cellAt(table, ...focus));
}

// The server names a claim by its place among those that the cause makes, which moves as cells are filled.
export function labelCells() {
  sheet.rows.forEach((row, at) => {
    const claimed = (column) => row.cells[column.key] && `.${column.kind}.${columnsOf(row, column.kind).indexOf(column)}`;
    ["", ".frequency", ".type", ".equipment", ...sheet.columns.map(claimed)].forEach((end, place) => {
      const cell = table.tBodies[0].rows[at].cells[place];
      cell.dataset.path = cell.querySelector("[data-row]").dataset.focus = end === undefined ? "none" : `worksheet.causes.${at}${end}`;
    });
  });
}
