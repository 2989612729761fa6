// Changes to a `fault_tree` document that keep its references whole.
import { roots } from "./layout.js";

const SPREAD = ["device", "device_rate", "error_factor", "gamma_shape", "uncertainty_group"];
export const EVENT_KEYS = {
  probability: ["probability", ...SPREAD.filter((key) => key !== "device_rate")],
  rate: ["rate", "probability", ...SPREAD],
  repairable: ["rate", "repair_time", "steady_state", "probability", ...SPREAD],
  tested: ["rate", "interval", "first_test", "repair_time", "coverage", "other_tests", ...SPREAD],
  frequency: ["frequency", ...SPREAD.slice(2)],
  house: ["state"],
};
const DECIDING = { interval: "tested", repair_time: "repairable", rate: "rate", frequency: "frequency", state: "house" };

export const typeOf = (event) =>
  event.type ?? DECIDING[Object.keys(DECIDING).find((key) => key in event)] ?? ("device" in event ? "" : "probability");
export const find = (tree, name) => [...tree.gates, ...tree.events].find((item) => item.name === name);

/** The engine also takes numbers as names, and keywords in any case. */
export function normalised(tree) {
  const names = (list) => list.map((name) => String(name).trim());
  for (const item of [...tree.gates, ...tree.events]) {
    [item.name] = names([item.name]);
    if (item.type) item.type = item.type.trim().toLowerCase().replace(/^at.least$/, "atleast");
    if (item.inputs) item.inputs = names(item.inputs);
  }
  for (const group of tree.common_cause ?? []) group.members = names(group.members);
  if (tree.top != null) tree.top = names([tree.top].flat());
  return tree;
}

const NEW_NAMES = { gate: "Gate", event: "Event" };

export function add(tree, parent, kind) {
  let number = 1;
  while (find(tree, `${NEW_NAMES[kind]} ${number}`)) number++;
  const name = `${NEW_NAMES[kind]} ${number}`;
  if (kind === "gate") tree.gates.push({ name, type: "or", inputs: [] });
  else tree.events.push({ name, type: "probability" });
  parent.inputs.push(name);
  return name;
}

export function rename(tree, item, name) {
  const swap = (list) => list.map((each) => (each === item.name ? name : each));
  for (const gate of tree.gates) gate.inputs = swap(gate.inputs);
  for (const group of tree.common_cause ?? []) group.members = swap(group.members);
  if (tree.top) tree.top = swap(tree.top);
  item.name = name;
}

/** A probability is not carried over: it would turn from a constant into the value at the start. */
export function setType(event, type) {
  const kept = EVENT_KEYS[type].filter((key) => key !== "probability");
  for (const key of Object.values(EVENT_KEYS).flat()) if (!kept.includes(key)) delete event[key];
  Object.assign(event, { type }, type === "house" && { state: true });
}

function under(tree, starts) {
  const gates = new Map(tree.gates.map((gate) => [gate.name, gate]));
  const names = new Set(starts);
  for (const name of names) for (const input of gates.get(name)?.inputs ?? []) names.add(input);
  return names;
}

/** Take one input off a gate. What then hangs from nothing goes too. */
export function detach(tree, gate, name) {
  const starts = roots(tree);
  const below = under(tree, [name]);
  gate.inputs.splice(gate.inputs.indexOf(name), 1);
  const reached = under(tree, starts);
  const stays = (each) => reached.has(each) || !below.has(each);
  for (const key of ["gates", "events"]) tree[key] = tree[key].filter((item) => stays(item.name));
  for (const group of tree.common_cause ?? []) group.members = group.members.filter(stays);
}
