// The tree editor. The document comes and goes in the form's hidden field, so a refused or stale save loses nothing.
import { button, byId, h } from "../editor/dom.js";
import { Unanswered, post } from "../editor/server.js";
import { drawing } from "./drawing.js";
import { find, normalised } from "./edits.js";
import { roots } from "./layout.js";
import { panels } from "./panels.js";

const PAUSE_MS = 250;
const LINES_SHOWN = 20;
const FIRST_STEPS = [
  "Name it, and choose OR if any one input causes it, or AND if it takes all of them.",
  "Then use Add event for each failure, and Add gate for a combination. Its figure will appear here.",
];
const form = byId("tree-form");
const field = form.elements.document;
const status = byId("tree-status");
const asOpened = field.value;
const tree = normalised(JSON.parse(asOpened));
const editor = { tree, devices: JSON.parse(byId("tree-devices").textContent), selected: roots(tree)[0], changed };
const picture = drawing(document.querySelector("[data-tree]"), (name) => {
  editor.selected = name;
  showForms();
});
editor.select = picture.select;
const { nodeForm, settingsForm } = panels(editor);
let problems = [];
let [edition, timer] = [0, null];

function showForms() {
  const controls = () => [...document.querySelectorAll("#tree-node select, #tree-settings select")];
  const focused = document.activeElement.labels?.[0]?.textContent;
  if (!find(tree, editor.selected)) [editor.selected] = roots(tree);
  byId("tree-node").replaceChildren(...nodeForm());
  byId("tree-settings").replaceChildren(...settingsForm());
  controls().find((control) => control.labels[0].textContent === focused)?.focus();
  showOwnProblems();
}

function showOwnProblems() {
  const own = problems.filter(({ node }) => node?.name === editor.selected);
  byId("tree-node-problems").replaceChildren(...own.map(({ message }) => h("div", {}, message)));
}

function located({ path, message }) {
  const [part, number, key] = path.split(".");
  const item = Array.isArray(tree[part]) ? tree[part][number] : undefined;
  if (part === "gates" && item?.inputs.length === 0) message = "Add an event or a gate under this gate.";
  if (item && part !== "common_cause") return { node: item, message };
  return { message: [item?.name, key ?? part.replace("_", " "), message].filter(Boolean).join(": ") };
}

function say(tone, lines) {
  status.className = `notice mb-0 ${tone}`;
  status.removeAttribute("aria-busy");
  status.replaceChildren(h("div", {}, lines.slice(0, LINES_SHOWN).map((line) => h("div", {}, line))));
}

// Nothing is wrong with a tree that has not been begun.
function guide() {
  problems = [];
  picture.draw({ figures: {}, wrong: new Set() });
  showOwnProblems();
  say("notice-info", [h("strong", {}, "Start with the top event."), ...FIRST_STEPS]);
}

async function preview() {
  if (!tree.events.length && tree.gates.length === 1) return guide();
  const asked = edition;
  let answer;
  try {
    answer = await post(form.dataset.previewUrl, tree);
  } catch (error) {
    if (!(error instanceof Unanswered)) throw error;
    answer = { errors: [{ path: "", message: `${error.message} Your tree is still here.` }] };
  }
  if (asked !== edition) return;
  problems = (answer.errors ?? []).filter(({ path }) => path !== "events" || tree.events.length).map(located);
  picture.draw({ figures: answer.figures ?? {}, wrong: new Set(problems.map(({ node }) => node?.name)) });
  showOwnProblems();
  const jump = ({ node, message }) =>
    node ? button(`${node.name}: ${message}`, () => editor.select(node.name), { class: "tree-jump" }) : message;
  if (answer.errors) say("notice-warning", problems.map(jump));
  else say(answer.warnings?.length ? "notice-warning" : "", [...answer.tops.map((line) => h("strong", {}, line)), ...(answer.warnings ?? [])]);
}

function changed({ forms = false } = {}) {
  edition++;
  field.dispatchEvent(new Event("input", { bubbles: true }));
  status.setAttribute("aria-busy", true);
  if (forms) showForms();
  picture.draw({ figures: {}, selected: editor.selected });
  clearTimeout(timer);
  timer = setTimeout(preview, PAUSE_MS);
}

// Whatever has happened to the hidden field, the tree that is sent is the one that is drawn.
form.addEventListener("formdata", ({ formData }) => formData.set(field.name, edition ? JSON.stringify(tree) : asOpened));

picture.draw({ tree, selected: editor.selected });
showForms();
say("", ["Solving"]);
preview();
