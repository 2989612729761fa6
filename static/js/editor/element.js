// One element of a channel: its device, a tag for each channel, and the settings that override its group's.

import { addDevice } from "./device-dialog.js";
import { h } from "./dom.js";
import { field, foldButton, labelled, messageSlot, textInput } from "./fields.js";
import { deviceById, devicesOf, inherited, instrumentOf, learn, pinDevice, tagOf } from "./library.js";
import { partActions } from "./parts.js";
import { get } from "./server.js";
import { edit, reshape, setup } from "./state.js";
import { suggest } from "./suggestions.js";

const MORE = { label: "There are more. Type to narrow the list." };
const refreshers = new WeakMap();

export function refreshDevices(root) {
  for (const input of root.querySelectorAll("[role=combobox]")) refreshers.get(input)?.();
}

function devicePicker(element, path, role) {
  const input = textInput();
  const summary = h("div", { class: "ed-summary" });
  let searching = false;

  function choose(device) {
    searching = false;
    reshape(() => (element.device = device?.id), path);
  }

  function refresh() {
    const found = devicesOf(element);
    const unknownName = typeof element.device === "string" ? element.device : "";
    if (!searching) input.value = found.length === 1 ? found[0].name : unknownName;
    input.placeholder = found.length > 1 ? "As each tag says" : "Search, or add a device";
    input.title = found.map((device) => device.name).join(", ");
    const text = found.length > 1 ? input.title : (found[0]?.summary ?? "");
    summary.replaceChildren(text, found.some((device) => device.example) ? h("span", { class: "ed-badge" }, "example") : "");
  }

  async function find(text) {
    const answer = await get(setup.urls.devices, { q: text, role });
    learn(answer);
    const options = answer.devices.map((device) => ({
      label: device.name,
      detail: device.summary,
      badge: device.example && "example",
      choose: () => choose(device),
    }));
    const label = text ? `Add “${text}” as a new device…` : "Add a new device…";
    const add = { label, opensDialog: true, choose: () => addDevice(text, role, choose) };
    const fromTags = element.device && element.instruments.some((ref) => instrumentOf(ref)?.device);
    const release = fromTags && { label: "Use the device that each tag already has", choose: () => choose(null) };
    return [...options, answer.more && MORE, add, release].filter(Boolean);
  }

  input.addEventListener("input", () => (searching = true));
  input.addEventListener("focus", () => input.select());
  // Text that is left in the field is the device's name, which the server knows or refuses.
  input.addEventListener("blur", () => {
    if (!searching) return;
    searching = false;
    const name = input.value.trim();
    const found = devicesOf(element);
    if (found.length !== 1 || found[0].name !== name) edit(path, () => (element.device = name || undefined));
  });
  refreshers.set(input, refresh);
  const options = suggest(input, find, { preselect: true });
  return labelled({ label: "Device", size: "device" }, path, input, options, summary);
}

function tagField(element, channel, path, label) {
  const input = textInput(tagOf(element.instruments[channel]));
  input.placeholder = "optional";
  const others = () => element.instruments.some((ref, place) => ref && place !== channel);

  function put(ref) {
    // Only a device that a chosen tag gave is kept: a half-typed tag may match another instrument in passing.
    if (typeof element.instruments[channel] === "number" || others()) pinDevice(element);
    while (element.instruments.length < channel) element.instruments.push(null);
    element.instruments[channel] = ref;
  }

  function choose(instrument) {
    put(instrument.id);
    if (instrument.device && !(element.device && others())) element.device = others() ? undefined : instrument.device;
  }

  async function find(text) {
    const answer = await get(setup.urls.instruments, { q: text });
    learn(answer);
    const options = answer.instruments.map((instrument) => ({
      label: instrument.tag,
      detail: [deviceById(instrument.device)?.name ?? "No device yet", instrument.service].filter(Boolean).join(" · "),
      choose: () => reshape(() => choose(instrument), path),
    }));
    return answer.more ? [...options, MORE] : options;
  }

  input.addEventListener("input", () => edit(path, () => put(input.value || null)));
  // A typed tag gives its device to the untagged channels, as a chosen one does.
  input.addEventListener("change", () => {
    if (!element.device && devicesOf(element).length === 1) edit(path, () => pinDevice(element));
  });
  return labelled({ label, size: "tag" }, path, input, suggest(input, find));
}

export function elementRow(elements, index, listPath, { group, role, tags }) {
  const element = elements[index];
  const path = `${listPath}.${index}`;
  const overrides = setup.specs.element.map((spec) => {
    const at = `${path}.${spec.name}`;
    const placeholder = () => (spec.inherits ? inherited(spec, group, element) : spec.placeholder);
    return field(spec, at, element[spec.name], (value) => edit(at, () => (element[spec.name] = value)), placeholder);
  });
  const box = h("div", { class: "ed-fields ed-overrides" }, overrides);
  const tagFields = Array.from({ length: tags }, (_, channel) =>
    tagField(element, channel, `${path}.instruments.${channel}`, tags > 1 ? `Tag ${channel + 1}` : "Tag"),
  );
  return h(
    "div",
    { class: "ed-element", role: "group", "aria-label": `Element ${index + 1}`, "data-path": path },
    h(
      "div",
      { class: "ed-row" },
      h("div", { class: "ed-fields" }, devicePicker(element, `${path}.device`, role), tagFields),
      h("div", { class: "ed-tools" }, foldButton(box, element, "Overrides"), partActions(elements, index, listPath, "element")),
    ),
    box,
    messageSlot(),
  );
}
