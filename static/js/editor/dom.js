// Elements are built node by node, so that users' text is never read as markup.

export function h(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...children.flat().filter(Boolean));
  return node;
}

export function shape(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat().filter(Boolean));
  return node;
}

export const byId = (id) => document.getElementById(id);

export function button(text, onclick, attributes = {}) {
  return h("button", { type: "button", class: "ed-button", onclick, ...attributes }, text);
}

// A value that is not on offer gets an option too, or the list would show its first while holding another.
export function optionsFor(choices, value) {
  const held = String(value ?? "");
  const listed = !held || choices.some(([key]) => String(key) === held) ? choices : [...choices, [held, held]];
  return listed.map(([key, text]) => h("option", { value: String(key), selected: String(key) === held }, text));
}

let count = 0;
export const uniqueId = () => `ed-${++count}`;
