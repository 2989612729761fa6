// Adding a device model without leaving the page.

import { whileFrozen } from "../lib/editing.js";
import { byId } from "./dom.js";
import { field, foldButton, refreshPlaceholders } from "./fields.js";
import { learn } from "./library.js";
import { asKind, focusOn, showMessages } from "./messages.js";
import { post, Unanswered } from "./server.js";
import { setup } from "./state.js";

const dialog = byId("ed-device-dialog");
const form = dialog.querySelector("form");
let values = {}; // kept until the device is added, so that closing the dialog loses nothing
let onAdded;

export function addDevice(name, role, then) {
  if (name && name !== values.name) values = { name };
  values.category ??= role === "operator" ? "other" : role;
  onAdded = then;
  const box = byId("ed-device-fields");
  const fields = setup.specs.device.map((spec) => field(spec, spec.name, values[spec.name], (value) => (values[spec.name] = value)));
  box.replaceChildren(...fields);
  byId("ed-device-fold").replaceChildren(foldButton(box, values, "More fields"));
  refreshPlaceholders(box);
  showMessages(form, []);
  dialog.showModal();
  focusOn(form, values.name ? "lambda_du" : "name");
}

async function submit() {
  try {
    return await post(setup.urls.addDevice, values);
  } catch (error) {
    if (!(error instanceof Unanswered)) throw error;
    const advice = error.signIn ? "Sign in again in another tab, then try again here." : "Try again.";
    return { errors: [{ path: "", message: `${error.message} ${advice}` }] };
  }
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const answer = await whileFrozen(submit(), form);
  if (answer.errors) {
    showMessages(form, asKind("error", answer.errors));
    focusOn(form, answer.errors[0].path);
    return;
  }
  learn({ devices: [answer.device] });
  values = {};
  dialog.close();
  onAdded(answer.device);
});
