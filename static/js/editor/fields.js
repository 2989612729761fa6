// Labelled fields, built from the specifications that the server sends.

import { button, h, optionsFor, uniqueId } from "./dom.js";

const placeholders = new WeakMap();
const unfolded = new WeakSet();

// Problems and notes find their place by `data-path`, and are written into its `.ed-messages`.
export const messageSlot = (id) => h("div", { class: "ed-messages", id });

export function labelled(spec, path, control, ...extras) {
  control.id = uniqueId();
  control.setAttribute("aria-describedby", `${control.id}-messages`);
  control.dataset.focus = path;
  const unit = spec.unit && h("span", { class: "ed-unit" }, ` ${spec.unit}`);
  const label = h("label", { for: control.id }, spec.label, unit);
  const classes = ["ed-field", `ed-${spec.size ?? "short"}`, spec.kind === "check" && "ed-check", spec.rare && "ed-rare"];
  const attributes = { class: classes.filter(Boolean).join(" "), "data-path": path, title: spec.help || null };
  return h("div", attributes, label, control, ...extras, messageSlot(`${control.id}-messages`));
}

export function textInput(value) {
  const input = h("input", { type: "text", class: "form-control", autocomplete: "off", spellcheck: "false" });
  input.value = value ?? "";
  return input;
}

function controlFor(spec, value) {
  if (spec.kind === "check") return h("input", { type: "checkbox", class: "form-check-input", checked: Boolean(value) });
  if (spec.kind === "lines") return h("textarea", { class: "form-control", rows: 2 }, value);
  if (spec.kind !== "choice") return textInput(value);
  return h("select", { class: "form-select" }, optionsFor(spec.choices, value));
}

// `placeholder` is a function, asked again after each edit, since what a blank inherits depends on other fields.
export function field(spec, path, value, onInput, placeholder = () => spec.placeholder) {
  const control = controlFor(spec, value);
  const wrapper = labelled(spec, path, control);
  wrapper.classList.toggle("is-set", Boolean(value) && value !== spec.default);
  control.addEventListener("input", () => {
    wrapper.classList.add("is-set");
    onInput(spec.kind === "check" ? control.checked : control.value);
  });
  if (spec.required) control.setAttribute("aria-required", "true");
  if (control.type === "text") placeholders.set(control, placeholder);
  return wrapper;
}

export function refreshPlaceholders(root) {
  for (const input of root.querySelectorAll("input")) {
    if (placeholders.has(input)) input.placeholder = placeholders.get(input)() ?? "";
  }
}

// Shows the rare fields in `box`. Those that are set or in error show anyway.
export function foldButton(box, owner, text) {
  const toggle = button(text, () => show(!unfolded.has(owner)), { class: "ed-button ed-fold" });
  function show(open) {
    unfolded[open ? "add" : "delete"](owner);
    box.classList.toggle("is-open", open);
    toggle.setAttribute("aria-expanded", String(open));
  }
  show(unfolded.has(owner));
  return toggle;
}
