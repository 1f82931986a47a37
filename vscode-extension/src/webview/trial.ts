/** The page of the panel that tries strings. */

import type { Trial, TriedLine } from "../protocol";
import { button, element, written } from "./elements";
import type { FromTrial, ToTrial } from "./messages";
import { RailroadView } from "./railroad/view";

const editor = acquireVsCodeApi();
const send = (message: FromTrial) => editor.postMessage(message);

function choice(...values: string[]): HTMLSelectElement {
  return element("select", "", ...values.map((value) => element("option", "", value)));
}

const title = element("h1", "", "Try a string");
const pattern = element("code", "pattern");
const box = Object.assign(element("textarea", ""), {
  rows: 4,
  wrap: "off",
  spellcheck: false,
  placeholder: "Type or paste strings, one on each line",
  ariaLabel: "Strings to try",
});
const whole = Object.assign(element("input", ""), { type: "checkbox" });
const mode = choice("search", "match", "fullmatch");
const flavor = choice(..."python pcre javascript re2 go rust java dotnet ruby ere bre".split(" "));
const flags = Object.assign(element("input", ""), { size: 5 });
const modeLabel = element("label", "", "Mode ", mode);
const ofASelection = [element("label", "", "Flavor ", flavor), element("label", "", "Flags ", flags)];
const results = Object.assign(element("div", "results"), { ariaLive: "polite" });
const controls = [element("label", "", whole, " All of it is one string"), modeLabel];
const options = element("div", "controls", ...controls, ...ofASelection);
const railroad = new RailroadView();
const main = document.querySelector("main") as HTMLElement;
main.className = "trial";
main.append(title, pattern, railroad.element, box, options, results);

let isFlavorChosen = false; // Until then, the server chooses it and the flags.
let isModeChosen = false;
let chosen = 0;
let asked = ""; // The selection that the last request had.
let group: number | undefined;
let shown: Trial | undefined;

function ask(line = chosen): void {
  chosen = whole.checked ? 0 : line;
  const own = isFlavorChosen ? { flavor: flavor.value, flags: flags.value.trim() } : {};
  const selected = selection();
  if (JSON.stringify(selected) !== asked) group = undefined;
  asked = JSON.stringify(selected);
  const settings = { text: box.value, whole: whole.checked, line: chosen, selected, group, ...own };
  send({ kind: "try", settings: isModeChosen ? { ...settings, mode: mode.value } : settings });
}

/** The line that the caret is on; after a paste or Enter, the one before it. */
function caretLine(): number {
  const before = box.value.slice(0, box.selectionStart);
  const isCaret = box.selectionStart === box.selectionEnd;
  return (isCaret ? before.replace(/\n$/, "") : before).split("\n").length - 1;
}

/** What is selected within the chosen line, in code points. */
function selection(): { start: number; end: number } | undefined {
  const { value, selectionStart, selectionEnd } = box;
  const [before, text] = [value.slice(0, selectionStart), value.slice(selectionStart, selectionEnd)];
  const isInLine = whole.checked || (!text.includes("\n") && caretLine() === chosen);
  if (!text || !isInLine) return undefined;
  const start = Array.from(whole.checked ? before : before.slice(before.lastIndexOf("\n") + 1)).length;
  return { start, end: start + Array.from(text).length };
}

box.oninput = () => ask(caretLine());
box.onkeyup =
  box.onclick =
  box.onselect =
    () => (caretLine() !== chosen || JSON.stringify(selection()) !== asked) && ask(caretLine());
box.onfocus = () => light(chosenLine());
whole.onchange = () => ask();
flavor.onchange = flags.oninput = () => {
  isFlavorChosen = true;
  ask();
};
mode.onchange = () => {
  isModeChosen = true;
  ask();
};

function named(made: HTMLButtonElement, name: string): HTMLButtonElement {
  made.dataset.name = name;
  return made;
}

/** What the selection is meant to say: that it keeps the line out, or is some group's text. */
function meanings(line: number, groups: NonNullable<TriedLine["groups"]>): HTMLElement {
  const meant = [
    { number: undefined, label: "should not match" },
    ...groups.map(({ number, name }) => ({ number, label: `should be ${name}` })),
  ];
  const buttons = meant.map(({ number, label }) => {
    const choose = () => {
      group = number;
      ask(line);
    };
    const made = button(label, choose, number === group ? "primary" : undefined);
    made.ariaPressed = String(number === group);
    return named(made, `${line} ${label}`);
  });
  // A box that has lost the focus no longer shows its selection.
  const text = box.value.slice(box.selectionStart, box.selectionEnd).slice(0, 40);
  return element("div", "controls", element("code", "", text), ...buttons);
}

/** The buttons at the end of a line's row. They show while it has the pointer or the focus. */
function actions({ line, matches, keep, repairs }: TriedLine): HTMLElement {
  const buttons = (keep ? (["match", "reject"] as const) : []).map((as) => {
    const label = as === "match" ? "Keep as a test: should match" : "Keep: should not match";
    const isNow = matches === (as === "match");
    const made = button(label, () => send({ kind: "keep", line, as }));
    return named(made, isNow ? `${line}` : `${line} ${as}`);
  });
  if (!repairs && matches !== null) {
    buttons.push(named(button("Repairs", () => ask(line)), `${line}`));
  }
  return element("div", "actions", ...buttons);
}

/** A line's repairs and its actions, with the likeliest first for the keyboard. */
function offers(tried: TriedLine): HTMLElement[] {
  const { line, matches, repairs, groups, selection } = tried;
  const mending = (repairs ?? []).map(({ prose }, index) => {
    const apply = button("Apply", () => send({ kind: "repair", line, index }), "primary");
    return element("div", "fix", named(apply, `${line}`), element("span", "", ...written(prose)));
  });
  if (groups) {
    const why = element("p", "", ...(selection ? written(selection) : ["That is so already."]));
    return [meanings(line, groups), why, ...mending, actions(tried)];
  }
  if (!matches || !mending.length) return [...mending, actions(tried)];
  const summary = element("summary", "", "If it should not match");
  return [actions(tried), element("details", "", summary, ...mending)];
}

/** One row. That of the chosen line opens, for all that is said of it and for its repairs. */
function row(line: TriedLine): HTMLElement {
  const { matches, cells, rows } = line;
  const [mark, words] =
    matches === null ? ["?", "Undecided"] : matches ? ["✓", "Matches"] : ["✗", "Does not match"];
  const glyphs = cells.map(([glyph, step]) =>
    step && !matches ? element("span", `reject${step}`, glyph) : glyph,
  );
  const heading = element(
    "h2",
    "",
    Object.assign(element("span", "mark", `${mark} `), { title: words }),
    element("span", "spoken", `${words} `),
    element("span", "text", ...glyphs),
  );
  const isChosen = line === chosenLine();
  const told = (isChosen ? rows : rows.slice(0, 1)).map(({ prose }) =>
    element("p", "", ...written(prose)),
  );
  const made = element("section", matches ? "matching" : "rejected", heading, ...told);
  made.append(...offers(line));
  made.classList.toggle("chosen", isChosen);
  made.addEventListener("focusin", () => light(line));
  made.onclick = ({ target }) => isChosen || target instanceof HTMLButtonElement || ask(line.line);
  return made;
}

function chosenLine(): TriedLine | undefined {
  const lines = box.value ? (shown?.lines ?? []) : [];
  return lines.find(({ line }) => line === chosen) ?? lines.at(-1);
}

function light(line: TriedLine | undefined): void {
  railroad.show(shown?.railroad, line?.route, line?.cells.map(([glyph]) => glyph).join(""));
}

function page({ flaw, summary, groups = [], lines = [] }: Trial): HTMLElement[] {
  if (flaw) return [element("p", "", `This pattern cannot be tried: ${flaw}.`)];
  const listed = groups.map(({ title, first, prose }) => {
    const show = named(button(title, () => ask(first)), `group ${first}`);
    return element("div", "fix", show, element("span", "", ...written(prose)));
  });
  const head = summary ? [element("h2", "", summary), ...listed] : [];
  return [...head, ...(box.value ? lines.map(row) : [])];
}

function show(trial: Trial): void {
  shown = trial;
  title.replaceChildren("Try a string on ", element("code", "", trial.name));
  pattern.textContent = trial.pattern;
  modeLabel.hidden = trial.mode === null;
  mode.value = trial.mode ?? mode.value;
  if (!isFlavorChosen) [flavor.value, flags.value] = [trial.flavor ?? "", trial.flags ?? ""];
  // The buttons are made anew, and the keyboard must not lose its place.
  const focused = results.contains(document.activeElement) ? document.activeElement : null;
  results.replaceChildren(...page(trial));
  light(chosenLine());
  // After a paste, a log's summary matters more than its last line.
  if (focused || !trial.summary) {
    results.querySelector(".chosen")?.scrollIntoView({ block: "nearest" });
  }
  if (focused instanceof HTMLElement) {
    const buttons = [...results.querySelectorAll("button")];
    (buttons.find((each) => each.dataset.name === focused.dataset.name) ?? box).focus();
  }
}

window.addEventListener("focus", () => document.activeElement === document.body && box.focus());
window.addEventListener("message", ({ data }: MessageEvent<ToTrial>) => {
  if ("start" in data) {
    const { isSelection } = data.start;
    isModeChosen = isFlavorChosen = false;
    ofASelection.forEach((label) => (label.hidden = !isSelection));
    box.focus();
    ask();
  } else if ("error" in data) {
    shown = undefined;
    light(undefined);
    results.replaceChildren(element("p", "", `Cannot try this: ${data.error}`));
  } else {
    show(data.trial);
  }
});
send({ kind: "ready" });
