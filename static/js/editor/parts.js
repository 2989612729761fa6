// Making, copying, moving and removing the parts of a design.

import { button, h } from "./dom.js";
import { deviceIn, pinDevice } from "./library.js";
import { channelCount, reshape } from "./state.js";

export const newElement = () => ({ instruments: [] });
export const newGroup = () => ({ voting: "1oo1", channel: [newElement()], channels: [] });
export const newSubsystem = (role) => ({ role, groups: role === "operator" ? [] : [newGroup()] });

function elementsWithin(part) {
  if (part.instruments) return [part];
  return (part.subsystems ?? part.groups ?? [...part.channel, ...part.channels.flat()]).flatMap(elementsWithin);
}

export const isBlank = (part) => elementsWithin(part).every((element) => !element.device && !element.instruments.some(Boolean));

export function clearTags(part) {
  for (const element of elementsWithin(part)) {
    pinDevice(element);
    element.instruments = [];
  }
  return part;
}

// A copy is a new part. The same tag twice would mean one instrument shared, which a copy seldom does.
const copyOf = (part) => clearTags(JSON.parse(JSON.stringify(part, (key, value) => (key === "id" ? undefined : value))));

export function fitChannels(group) {
  const count = channelCount(group);
  for (const element of group.channel) if (element.instruments.length < count) pinDevice(element);
  while (group.channels.length && group.channels.length < count) group.channels.push(group.channels.at(-1).map(copyOf));
}

export function makeChannelsDiffer(group) {
  group.channels = Array.from({ length: channelCount(group) }, (_, channel) =>
    group.channel.map((element) => ({
      ...element,
      device: deviceIn(element, channel)?.id,
      instruments: element.instruments.slice(channel, channel + 1),
    })),
  );
  group.channel = [];
}

// The first channel stands for all. The others keep their tags where they hold the same device.
export function makeChannelsAlike(group) {
  group.channel = group.channels[0].map((element, place) => {
    const device = deviceIn(element, 0)?.id;
    const tagIn = ({ [place]: peer }) => (peer && deviceIn(peer, 0)?.id === device && peer.instruments[0]) || null;
    return { ...element, device, instruments: group.channels.map(tagIn) };
  });
  group.channels = [];
}

// `path` is that of the list; `resized` runs after it gains or loses a part.
export function partActions(list, index, path, noun, resized = () => {}) {
  function action(symbol, label, change, focus, enabled = true) {
    const name = `${label} ${noun}`;
    const attributes = { class: "ed-button ed-icon", title: name, "aria-label": name, disabled: !enabled };
    return button(symbol, () => reshape(change, focus), { ...attributes, "data-focus": `${path}.${index}.${label}` });
  }
  function move(symbol, label, to) {
    const change = () => list.splice(to, 0, ...list.splice(index, 1));
    return action(symbol, label, change, `${path}.${to}.${label}`, to in list);
  }
  function splice(...change) {
    list.splice(...change);
    resized();
  }
  return h(
    "div",
    { class: "ed-actions" },
    move("↑", "Move up", index - 1),
    move("↓", "Move down", index + 1),
    action(h("span", { class: "ed-copy" }), "Duplicate", () => splice(index + 1, 0, copyOf(list[index])), `${path}.${index + 1}`),
    action("×", "Remove", () => splice(index, 1), `${path}.add`),
  );
}

export function addButton(text, path, list, add, focus = "") {
  const onclick = () => reshape(add, `${path}.${list.length}${focus}`);
  return button(text, onclick, { class: "ed-button ed-add", "data-focus": `${path}.add` });
}
