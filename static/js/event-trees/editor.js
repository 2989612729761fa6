// The event-tree editor: live figures, problems and saving.

import { button, byId, h } from "../editor/dom.js";
import { refreshPlaceholders } from "../editor/fields.js";
import { asKind, focusOn, showMessages } from "../editor/messages.js";
import { post } from "../editor/server.js";
import { ask, isFrozen, leave, saveOnShortcut, settleFields, watchContent, whileFrozen } from "../lib/editing.js";
import { drawBasis } from "./basis.js";
import { drawBranch } from "./branch.js";
import { draw } from "./drawing.js";
import { canUndo, events, placeAt, select, state, submission, undo } from "./state.js";
import { isFork, ownerOf, setup, trail } from "./tree.js";

const PAUSE_MS = 250;
const PROBLEMS_LISTED = 8;
const FIRST_STEPS = "Give its frequency. Then split it into branches at each barrier, and say what each end costs.";
const form = byId("et-form");
let figures = {};
let latest = 0; // only the answer to the latest question is shown

const visit = (path) => select(placeAt(ownerOf(path)) ? ownerOf(path) : state.selected, path);

function problemLink({ path, message }) {
  const place = placeAt(ownerOf(path));
  const where = place?.parent && h("strong", {}, `${trail(place, state.structure.barriers).split(" › ").at(-1)}. `);
  const link = button(where || "", () => visit(path), { class: "et-problem" });
  link.append(message);
  return link;
}

// Blanks are no errors until a new tree has a frequency or a fork.
function notBegun() {
  const { initiator, tree } = submission().structure;
  return !setup.version && !initiator.frequency && !initiator.sources && !isFork(tree);
}

function resultLines(problems) {
  if (!problems.length && notBegun()) return [h("h2", {}, "Start with the initiating event"), FIRST_STEPS];
  if (problems.length) {
    const more = problems.length > PROBLEMS_LISTED && `And ${problems.length - PROBLEMS_LISTED} more.`;
    return [h("h2", {}, "No result yet"), ...problems.slice(0, PROBLEMS_LISTED).map(problemLink), more];
  }
  if (!figures.loss) return ["Calculating…"];
  return [
    h("h2", {}, `Expected loss ${figures.loss} a year`),
    `${figures.fatalities} fatalities a year`,
    ...figures.findings.map(({ severity, message }) => h("div", { class: severity === "info" ? "ed-note" : "ed-warning" }, message)),
  ];
}

function show() {
  const problems = [...asKind("error", figures.errors), ...asKind("warning", figures.missing)];
  const onSelect = (path) => select(path, `${path}.${path === "tree" ? "outcome" : "name"}`);
  draw(byId("et-drawing"), state.structure, figures, { selected: state.selected, onSelect });
  showMessages(form, problems.filter(({ path }) => [undefined, state.selected].includes(ownerOf(path))));
  byId("et-result").replaceChildren(...resultLines(problems).filter(Boolean));
  byId("et-undo").disabled = !canUndo();
}

async function send(url, body) {
  try {
    const answer = await post(url, body);
    return answer.detail ? { errors: [{ path: "", message: answer.detail }] } : answer;
  } catch (error) {
    return { errors: [{ path: "", message: `${error.message} What you typed is still here.` }] };
  }
}

function preview(pause = PAUSE_MS) {
  const own = ++latest;
  setTimeout(async () => {
    const answer = own === latest && (notBegun() ? {} : await send(setup.preview, submission()));
    if (own !== latest) return;
    figures = answer;
    show();
  }, pause);
}

function askAboutStale({ rows }) {
  const cells = ({ label, before, after }) => [label, before, after].map((words) => h("td", {}, words || "—"));
  byId("et-stale-rows").replaceChildren(...rows.map((row) => h("tr", {}, cells(row))));
  return ask(byId("et-stale"));
}

async function save(version = setup.version) {
  if (isFrozen() || !settleFields()) return;
  latest += 1;
  const answer = await whileFrozen(send(location.pathname, { ...submission(), version, reason: byId("et-reason").value }));
  if (answer.url) return leave(answer.url);
  if (answer.errors) {
    figures = answer;
    return visit(answer.errors[0].path);
  }
  const choice = await askAboutStale(answer.stale);
  if (choice === "overwrite") return save(answer.stale.version);
  return choice === "reload" ? leave(location.pathname) : preview(0);
}

function rebuild(focus) {
  drawBasis();
  drawBranch();
  refreshPlaceholders(form);
  show();
  if (focus) focusOn(form, focus);
}

events.addEventListener("edited", () => {
  figures = {};
  show();
  preview();
});
events.addEventListener("reshaped", ({ detail }) => rebuild(detail));
byId("et-save").addEventListener("click", () => save());
byId("et-undo").addEventListener("click", undo);
form.addEventListener("submit", (event) => event.preventDefault());
saveOnShortcut(save);
watchContent(submission);

rebuild(setup.version ? null : "name");
preview(0);
document.fonts.ready.then(show); // the drawing measures its text
