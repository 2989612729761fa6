// The device models and instruments that the page has heard of, and what a blank setting inherits from them.

import { channelCount, setup } from "./state.js";

const devices = new Map(); // by id, and by name in lower case
const instruments = new Map(); // by id, and by tag in lower case

export function learn(library) {
  for (const device of library.devices ?? []) devices.set(device.id, device).set(device.name.toLowerCase(), device);
  for (const instrument of library.instruments ?? []) {
    instruments.set(instrument.id, instrument).set(instrument.tag.toLowerCase(), instrument);
  }
}

const keyOf = (ref) => (typeof ref === "string" ? ref.trim().toLowerCase() : ref);

export const deviceById = (id) => devices.get(id);
export const instrumentOf = (ref) => instruments.get(keyOf(ref));
export const tagOf = (ref) => (typeof ref === "number" ? (instrumentOf(ref)?.tag ?? `#${ref}`) : (ref ?? ""));

export function deviceIn(element, channel) {
  return devices.get(keyOf(element.device) ?? instrumentOf(element.instruments[channel])?.device);
}

// One device for each kind that the element's channels hold.
export function devicesOf(element) {
  const channels = Array.from({ length: element.instruments.length || 1 }, (_, channel) => channel);
  return [...new Set(channels.map((channel) => deviceIn(element, channel)).filter(Boolean))];
}

// A device known only through the tags would be lost with them, so it is written down before they change.
export function pinDevice(element) {
  const found = devicesOf(element);
  if (found.length === 1) element.device = found[0].id;
}

export function elementsOf(group) {
  return [...group.channel, ...group.channels.slice(0, channelCount(group)).flat()];
}

// The order is that of the calculation: the element, its group, its device, the plant, the engine's default.
export function inherited(spec, group, element) {
  if (element && group[spec.name]?.trim()) return `${group[spec.name]} (group)`;
  if (!element && elementsOf(group).some((member) => member[spec.name]?.trim())) {
    const everywhere = elementsOf(group).every((member) => member[spec.name]?.trim());
    return everywhere ? "set per element" : "see overrides";
  }
  const used = (element ? [element] : elementsOf(group)).flatMap(devicesOf);
  const givers = used.filter((device) => device.gives[spec.name]);
  const given = [...new Set(givers.map((device) => device.gives[spec.name]))];
  if (given.length > 1) return "by device";
  if (given.length) return `${given[0]} (${givers.length < used.length ? givers[0].name : "device"})`;
  return setup.defaults[spec.name] ? `${setup.defaults[spec.name]} (plant)` : spec.placeholder;
}
