// The editor's side forms: the selected node, and the settings and common causes of the whole tree.
import { button, h, optionsFor, uniqueId } from "../editor/dom.js";
import { EVENT_KEYS, add, detach, find, rename, setType, typeOf } from "./edits.js";

const GATE_TYPES = Object.entries({ or: "OR", and: "AND", atleast: "At least k", not: "NOT", xor: "XOR" });
const EVENT_TYPES = Object.entries({
  probability: "Fixed probability",
  rate: "Rate, never repaired",
  repairable: "Repairable",
  tested: "Periodically tested",
  frequency: "Initiator",
  house: "House event",
});
const DEVICE_RATES = [["", "λDU if tested, else λD"], ["du", "λDU"], ["dd", "λDD"], ["dangerous", "λD"], ["safe", "λS"]];
const TYPED = {
  probability: ["Probability", "e.g. 1e-3"],
  rate: ["Failure rate", "e.g. 500 FIT"],
  frequency: ["Frequency a year", "e.g. 0.1"],
  interval: ["Test interval", "e.g. 1 y"],
  first_test: ["First test", "the interval"],
  repair_time: ["Repair time", "e.g. 8 h"],
  coverage: ["Test coverage", "100 %"],
  error_factor: ["Error factor", "none"],
  gamma_shape: ["Gamma shape", "none"],
  uncertainty_group: ["Uncertainty group", "none"],
};
const SMALL = { class: "btn btn-sm" };

function labelled(label, control, wide) {
  control.id = uniqueId();
  return h("div", { class: wide && "tree-wide" }, h("label", { for: control.id }, label), control);
}

function choice(label, options, value, choose, wide) {
  const onchange = ({ target }) => choose(target.value);
  return labelled(label, h("select", { class: "form-select form-select-sm", onchange }, optionsFor(options, value)), wide);
}

// A stored number is hours, but typing needs the unit.
const DURATIONS = ["mission_time", "interval", "first_test", "repair_time"];
function withUnit(item, key) {
  const value = item[key];
  if (!DURATIONS.includes(key) || typeof value !== "number") return value;
  return value && value % 8760 === 0 ? `${value / 8760} y` : `${value} h`;
}

function put(item, key, value) {
  if (value === "") delete item[key];
  else item[key] = value;
}

const card = (title, ...fields) => [
  h("div", { class: "card-header" }, h("h2", { class: "card-title" }, title)),
  h("div", { class: "card-body tree-fields" }, fields.flat()),
];

/** `editor` has `tree`, `devices`, `select(name)` and `changed({forms, selected})`, where `forms` asks for new ones. */
export function panels(editor) {
  const { tree } = editor;
  const restructured = (action) => (value) => (action(value), editor.changed({ forms: true }));

  function typed(label, value, write, { wide, ...attributes } = {}) {
    const oninput = ({ target }) => (write(target.value.trim(), target), editor.changed());
    const input = h("input", { class: "form-control form-control-sm", value: value ?? "", oninput, ...attributes });
    return labelled(label, input, wide);
  }
  const keyed = (item, key, label, options) => typed(label, withUnit(item, key), (value) => put(item, key, value), options);

  function identity(item) {
    const write = (name, input) => {
      const other = find(tree, name);
      input.setCustomValidity(!name ? "Give a name." : other && other !== item ? "Another node has this name." : "");
      if (!input.reportValidity()) return;
      rename(tree, item, name);
      editor.selected = name;
    };
    return [typed("Node name", item.name, write, { wide: true }), keyed(item, "label", "Label", { wide: true })];
  }

  const row = (name, remove) =>
    h("div", { class: "tree-wide tree-row" },
      button(name, () => editor.select(name), { class: "tree-jump" }),
      button("Remove", restructured(remove), { ...SMALL, "aria-label": `Remove ${name}` }));

  function picker(label, items, taken, pick) {
    const options = items.filter(({ name }) => !taken.includes(name)).map(({ name }) => [name, name]);
    return options.length > 0 && choice(label, [["", "Choose"], ...options], "", restructured(pick), true);
  }

  function gateForm(gate) {
    const retype = (type) => ((gate.type = type), put(gate, "k", type === "atleast" ? 2 : ""));
    const adding = (kind) => () => {
      const name = add(tree, gate, kind);
      editor.changed();
      editor.select(name);
      document.querySelector("#tree-node input").select();
    };
    const writeK = (text) => put(gate, "k", /^\d+$/.test(text) ? Number(text) : text);
    return [
      choice("Gate type", GATE_TYPES, gate.type, restructured(retype)),
      gate.type === "atleast" && typed("k", gate.k, writeK, { inputmode: "numeric" }),
      ...gate.inputs.map((name) => row(name, () => detach(tree, gate, name))),
      h("div", { class: "tree-wide btn-list" }, button("Add event", adding("event"), SMALL), button("Add gate", adding("gate"), SMALL)),
      picker("Repeat an event or transfer a gate", [...tree.events, ...tree.gates], [gate.name, ...gate.inputs], (name) => gate.inputs.push(name)),
    ];
  }

  // Each series shortens the time for which a failure stays hidden, whatever the event's own interval says.
  function otherTests(event, series, index) {
    const remove = () => (event.other_tests.length > 1 ? event.other_tests.splice(index, 1) : delete event.other_tests);
    const name = `Other tests ${index + 1}`;
    return [
      keyed(series, "interval", `${name}: interval`),
      keyed(series, "first_test", `${name}: first test`, { placeholder: "the interval" }),
      h("div", { class: "tree-wide" }, button(`Remove ${name.toLowerCase()}`, restructured(remove), SMALL)),
    ];
  }

  function eventForm(event) {
    const type = typeOf(event);
    const keys = EVENT_KEYS[type] ?? ["device"];
    const supplied = "device" in event && (type === "probability" ? "probability" : "rate");
    const link = (id) => {
      if (type) event.type = type;
      put(event, "device", id && Number(id));
      for (const key of id ? [type === "probability" ? "probability" : "rate", "source"] : ["device_rate"]) delete event[key];
    };
    const flag = (key, label, options) =>
      keys.includes(key) && choice(label, options, event[key] ?? false, restructured((value) => (event[key] = value === "true")));
    const input = (key) => {
      const label = key === "probability" && type !== key ? "Probability at the start" : TYPED[key][0];
      const write = (value) => (put(event, key, value), (event.type = type));
      return typed(label, withUnit(event, key), write, { placeholder: TYPED[key][1] });
    };
    const known = editor.devices.some(([id]) => id === event.device) || !supplied ? [] : [[event.device, "An archived device"]];
    return [
      choice("Event type", type ? EVENT_TYPES : [["", "As the device"], ...EVENT_TYPES], type, restructured((next) => setType(event, next)), true),
      keys.includes("device") && choice("Data from", [["", "Typed here"], ...known, ...editor.devices], event.device, restructured(link), true),
      supplied === "rate" && choice("Device rate", DEVICE_RATES, event.device_rate, restructured((value) => put(event, "device_rate", value)), true),
      ...keys.filter((key) => key in TYPED && key !== supplied).map(input),
      flag("state", "State", [[true, "True"], [false, "False"]]),
      flag("steady_state", "Starts", [[false, "At time zero"], [true, "In its steady state"]]),
      ...(event.other_tests ?? []).flatMap((series, index) => otherTests(event, series, index)),
      keyed(event, "source", "Source", { wide: true }),
    ];
  }

  function nodeForm() {
    const item = find(tree, editor.selected);
    const isGate = tree.gates.includes(item);
    const parents = tree.gates.filter((gate) => gate.inputs.includes(item.name));
    const ups = parents.map(({ name }) => button(`Under ${name}`, () => editor.select(name), { class: "tree-jump tree-wide" }));
    const problems = h("div", { class: "tree-wide tree-problems", id: "tree-node-problems" });
    return card(isGate ? "Gate" : "Event", identity(item), problems, (isGate ? gateForm : eventForm)(item), ups);
  }

  function groupForm(group) {
    const writeFactors = (text) => (group.factors = text.split(/;|,\s/).map((part) => part.trim()).filter(Boolean));
    const remove = () => tree.common_cause.splice(tree.common_cause.indexOf(group), 1);
    return [
      keyed(group, "name", "Common-cause group", { wide: true }),
      choice("Model", [["beta", "β factor"], ["mgl", "MGL"]], group.model ?? "beta", restructured((model) => (group.model = model))),
      typed(group.model === "mgl" ? "β; γ; δ" : "β", group.factors.join("; "), writeFactors, { placeholder: "e.g. 5 %" }),
      ...group.members.map((name) => row(name, () => group.members.splice(group.members.indexOf(name), 1))),
      picker("Add a member", tree.events, group.members, (name) => group.members.push(name)),
      h("div", { class: "tree-wide" }, button("Remove this group", restructured(remove), SMALL)),
    ];
  }

  function settingsForm() {
    const target = (key, read = String) => (value) => {
      put((tree.target ??= {}), key, value && read(value));
      if (!Object.keys(tree.target).length) delete tree.target;
    };
    const sils = [["", "None"], ...[1, 2, 3, 4].map((sil) => [sil, `SIL ${sil}`])];
    const groups = tree.common_cause ?? [];
    const addGroup = () => (tree.common_cause = [...groups, { name: `Common cause ${groups.length + 1}`, model: "beta", members: [], factors: [] }]);
    return card(
      "Whole tree",
      keyed(tree, "mission_time", "Mission time", { placeholder: "1 y" }),
      choice("Target SIL", sils, tree.target?.sil, restructured(target("sil", Number))),
      ["rrf", "pfd", "pfh"].map((key) => (key === "rrf" || tree.target?.[key]) && typed(`Target ${key.toUpperCase()}`, tree.target?.[key], target(key))),
      groups.flatMap(groupForm),
      h("div", { class: "tree-wide" }, button("Add a common-cause group", restructured(addGroup), SMALL)),
    );
  }

  return { nodeForm, settingsForm };
}
