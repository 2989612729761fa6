// What does not fit in a cell: a column's settings, a cause's sources or fault tree, and a layer that is new to the register.

import { button, byId, h } from "../editor/dom.js";
import { asKind, showMessages } from "../editor/messages.js";
import { post, Unanswered } from "../editor/server.js";
import { whileFrozen } from "../lib/editing.js";
import { layers, reshape, setup, sheet } from "./sheet.js";

// Closing in any way keeps what was typed; Undo takes it back.
function show(title, content, done) {
  const dialog = byId("ws-details");
  const foot = h("div", { class: "ed-foot" }, h("button", { class: "btn btn-primary" }, "Done"));
  dialog.replaceChildren(h("form", { method: "dialog" }, h("h2", {}, title), content, foot));
  dialog.addEventListener("close", done, { once: true });
  dialog.showModal();
}

function text(label, owner, key) {
  const oninput = ({ target }) => (owner[key] = target.value);
  return h("label", {}, label, h("input", { type: "text", class: "form-control", value: owner[key], oninput }));
}

const tick = (label, checked, set) =>
  h("label", {}, h("input", { type: "checkbox", checked, onchange: ({ target }) => set(target.checked) }), ` ${label}`);

export function editColumn(column, focus) {
  const shared = structuredClone(column.shared);
  const layer = layers.get(shared.layer);
  const choose = (id) => (on) => (shared.categories = [...shared.categories.filter((other) => other !== id), ...(on ? [id] : [])]);
  const content = [
    column.kind !== "layers" && text("Name", shared, "name"),
    layer && h("p", {}, `${layer.detail}. `, h("a", { href: layer.url, target: "_blank" }, "Open in the register")),
    layer && tick("Acts after the SIF, so it does not lower the demand rate", shared.after_sif, (on) => (shared.after_sif = on)),
    shared.categories && h("p", {}, "It counts in every category, unless you tick some:"),
    ...(shared.categories ? setup.categories.map(({ id, name }) => tick(name, shared.categories.includes(id), choose(id))) : []),
  ];
  show(layer?.name ?? setup.kinds[column.kind], content, () => reshape(() => (column.shared = shared), focus));
}

export function editRow(at) {
  const row = structuredClone(sheet.rows[at]);
  const list = h("div");
  function drawSources() {
    const lines = row.sources.map((source, index) => {
      const remove = button("Remove", () => row.sources.splice(index, 1) && drawSources(), { class: "btn btn-sm align-self-end" });
      return h("div", { class: "ed-fields" }, text("Source", source, "name"), text("Frequency (/y)", source, "frequency"), text("Weight", source, "weight"), remove);
    });
    list.replaceChildren(...lines);
  }
  function addSource() {
    row.sources.push({ name: "", frequency: "", weight: "" });
    drawSources();
    list.lastChild.querySelector("input").focus();
  }
  const about = h("p", {}, "With sources, the frequency is their weighted mean.");
  const pool = h("div", {}, about, list, button("Add a source", addSource, { class: "btn btn-sm mt-2" }));
  function chooseTree(id) {
    row.fault_tree = id;
    pool.hidden = id !== null;
  }
  const offered = setup.trees.filter(({ id, archived }) => !archived || id === row.fault_tree);
  const options = [{ id: "", name: "None" }, ...offered].map(({ id, name }) => h("option", { value: String(id) }, name));
  const trees = h("select", { class: "form-select", onchange: () => chooseTree(Number(trees.value) || null) }, options);
  trees.value = row.fault_tree ?? "";
  chooseTree(row.fault_tree);
  const content = [text("Note", row, "note"), h("label", {}, "Take the frequency from a fault tree", trees), pool];
  if (!row.pooled) row.sources.length = 0;
  drawSources();
  show(row.name || `Cause ${at + 1}`, content, () => reshape(() => (sheet.rows[at] = { ...row, pooled: row.sources.length > 0 }), [at, 1]));
}

export function createLayer(name, added) {
  const dialog = byId("ws-layer");
  const form = dialog.querySelector("form");
  if (form.elements.name.value !== name) form.reset();
  form.elements.name.value = name;
  showMessages(form, []);
  byId("ws-layer-close").onclick = () => dialog.close();
  form.onsubmit = async (event) => {
    event.preventDefault();
    const answer = await whileFrozen(post(setup.urls.layer, Object.fromEntries(new FormData(form))), form).catch((error) => {
      if (!(error instanceof Unanswered)) throw error;
      return { errors: [{ path: "", message: error.message }] };
    });
    if (answer.errors) return showMessages(form, asKind("error", answer.errors));
    layers.set(answer.layer.id, answer.layer);
    form.reset();
    dialog.close();
    return added(answer.layer);
  };
  dialog.showModal();
}
