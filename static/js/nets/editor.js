// The net's text beside its drawing. The server checks it as it is typed.
import { drawing } from "./drawing.js";
import { snippet } from "./snippets.js";
import { stepper } from "./stepper.js";

const PAUSE = 350;

const root = document.querySelector("[data-net]");
const text = document.querySelector("textarea[name=document]");
const gutter = document.querySelector(".net-gutter");
const verdict = document.querySelector("[data-verdict]");
const list = document.querySelector("[data-problems]");
const picture = drawing(root);
const resetSteps = stepper(root, picture, (trace) => Sifline.post(root.dataset.previewUrl, { text: text.value, trace }));
let [places, timer, pending] = [[], null, null];

function select(start, end) {
  text.focus();
  text.setSelectionRange(start, end);
  const line = text.value.slice(0, start).split("\n").length;
  text.scrollTop = line * parseFloat(getComputedStyle(text).lineHeight) - text.clientHeight / 2;
}

function goTo(line) {
  const lines = text.value.split("\n");
  const start = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, 0);
  select(start, start + (lines[line - 1]?.length ?? 0));
}

function problemItem({ path, line, message }) {
  const item = document.createElement("li");
  const place = [line && `Line ${line}`, path].filter(Boolean).join(", ");
  if (place) {
    const link = Object.assign(document.createElement("button"), { type: "button", textContent: place });
    link.addEventListener("click", () => goTo(line ?? 1));
    item.append(link, " ");
  }
  item.append(message);
  return item;
}

function report(sound, words, problems = []) {
  verdict.replaceChildren(Sifline.icon(sound ? "circle-check" : "alert-circle"), words);
  verdict.classList.toggle("net-unsound", !sound);
  root.classList.toggle("net-behind", !sound);
  list.replaceChildren(...problems.map(problemItem));
}

async function check() {
  pending?.abort();
  const { signal } = (pending = new AbortController());
  const answer = await Sifline.post(root.dataset.previewUrl, { text: text.value }, { signal }).catch(() => ({}));
  if (signal.aborted) return;
  const problems = answer.data?.errors;
  if (problems) return report(false, `${problems.length} ${problems.length > 1 ? "problems" : "problem"}`, problems);
  if (!answer.ok) return report(false, "Not checked: the server did not answer, or you are signed out.");
  report(true, "No problems");
  places = answer.data.places.map(({ name }) => name);
  picture.draw(answer.data);
  resetSteps(answer.data);
}

function numberLines() {
  gutter.textContent = text.value.split("\n").map((_, index) => index + 1).join("\n");
  gutter.scrollTop = text.scrollTop;
}

text.addEventListener("scroll", () => (gutter.scrollTop = text.scrollTop));
text.addEventListener("input", () => {
  numberLines();
  pending?.abort(); // its answer is about an earlier text
  verdict.replaceChildren("Checking…");
  clearTimeout(timer);
  timer = setTimeout(check, PAUSE);
});

for (const button of document.querySelectorAll("[data-snippet]")) {
  button.addEventListener("click", () => {
    const addition = snippet(text.value, button.dataset.snippet, places);
    select(addition.start, addition.end);
    document.execCommand("insertText", false, addition.text); // unlike setting the value, this can be undone
    const name = addition.start + addition.text.indexOf(addition.name);
    select(name, name + addition.name.length);
  });
}

numberLines();
check();
