/** The Explain panel's page. */

import { type Explanation, PAGE, STEPS, stepOf } from "../protocol";
import { drawAutomaton } from "./automaton";
import { button, element, written } from "./elements";
import type { FromView, ToView } from "./messages";
import { RailroadView } from "./railroad/view";

const WILDCARDS = { "1..1": "one character", "1..inf": "one or more", "0..inf": "any number" };

const editor = acquireVsCodeApi();
const send = (message: FromView) => editor.postMessage(message);
const main = document.querySelector("main") as HTMLElement;
const railroad = new RailroadView();

// What lights up for each position: its character, and the edge that reads it.
let lamps: (Element | undefined)[][] = [];

function lighting<Target extends HTMLElement>(target: Target, positions: number[]): Target {
  const set = (on: boolean) => () => {
    for (const lamp of positions.flatMap((at) => lamps[at] ?? []))
      lamp?.classList.toggle("lit", on);
  };
  target.onmouseenter = target.onfocus = set(true);
  target.onmouseleave = target.onblur = set(false);
  return target;
}

function string({ ffa = [], matches, details: { glyphs = [] } }: Explanation): HTMLElement[] {
  const characters = glyphs.map((glyph, at) => {
    const weight = ffa[at] ?? 0;
    const shade = `${matches ? "match" : "reject"}${stepOf(weight)}`;
    const character = lighting(element("span", shade, glyph), [at]);
    character.title = `Position ${at + 1}: weight ${Number((100 * weight).toPrecision(3))}%`;
    lamps[at] = [character];
    return character;
  });
  const hidden = ffa.length - glyphs.length;
  const rest = hidden ? [element("span", "note", ` … ${hidden} more`)] : [];
  return characters.length ? [element("div", "string", ...characters, ...rest)] : [];
}

/** The string with its causes alone shaded. */
function stretches({ causes = [], matches, details: { glyphs = [] } }: Explanation): HTMLElement {
  const shade = `${matches ? "match" : "reject"}${STEPS}`;
  const parts: (HTMLElement | string)[] = [];
  let done = 0;
  for (const { text } of causes) {
    const [start, end] = text;
    const stretch = glyphs.slice(start, end).join("") || "‸";
    parts.push(glyphs.slice(done, start).join(""), element("span", shade, stretch));
    done = end;
  }
  return element("div", "string", ...parts, glyphs.slice(done).join(""));
}

function groups({ details: { groups = [] } }: Explanation): HTMLElement[] {
  const rows = groups.map((row) =>
    element("div", "string", ...row.map(([glyph, at]) => element("span", `group${at}`, glyph))),
  );
  return rows.length ? [element("h2", "", "Matches and groups"), ...rows] : [];
}

function summary({ details }: Explanation): HTMLElement[] {
  const rows = details.rows.flatMap(({ label, prose }) => [
    element("dt", "", label),
    element("dd", "", ...written(prose)),
  ]);
  return [element("dl", "", ...rows)];
}

function repairs({ details: { repairs = [] } }: Explanation): HTMLElement[] {
  const rows = repairs.map(({ prose }, index) => {
    const apply = button("Apply", () => send({ kind: "repair", index }), "primary");
    return element("div", "fix", apply, element("span", "", ...written(prose)));
  });
  return rows.length ? [element("h2", "", "Repair the rule"), ...rows] : [];
}

function fixes({ matches, details: { fixes = [] } }: Explanation): HTMLElement[] {
  const rows = fixes.map(({ prose, newText }, index) => {
    const apply = button("Apply", () => send({ kind: "fix", index }), "primary");
    apply.disabled = newText === null;
    return element("div", "fix", apply, element("span", "", ...written(prose)));
  });
  const title = matches ? "Change the string to stop it matching" : "Change the string to match";
  return rows.length ? [element("h2", "", title), ...rows] : [];
}

function wildcards({ wildcard: current }: Explanation): HTMLElement[] {
  const choices = Object.entries({ [current]: current, ...WILDCARDS });
  const order = Object.keys(WILDCARDS);
  choices.sort(([one], [other]) => order.indexOf(one) - order.indexOf(other));
  const buttons = choices.map(([wildcard, words]) => {
    const choice = button(words, () => send({ kind: "wildcard", wildcard }));
    choice.ariaPressed = String(wildcard === current);
    return choice;
  });
  return [element("h2", "", "A character may become"), element("div", "controls", ...buttons)];
}

function lists(explanation: Explanation, offset: number): HTMLElement[] {
  const listed = (explanation.details.lists ?? []).flatMap(({ title, items }) => {
    const entries = items.map(({ positions, prose }) =>
      Object.assign(lighting(element("li", "", ...written(prose)), positions), { tabIndex: 0 }),
    );
    return [element("h2", "", title), element("ul", "", ...entries)];
  });
  const most = Math.max(Number(explanation.axp_count), Number(explanation.cxp_count));
  const turn = (label: string, to: number) =>
    to >= 0 && to < most ? [button(label, () => send({ kind: "page", offset: to }))] : [];
  const pages = [...turn("Previous", offset - PAGE), ...turn("Next", offset + PAGE)];
  return pages.length ? [...listed, element("div", "controls", ...pages)] : listed;
}

function automaton({ details }: Explanation): Element[] {
  if (!details.automaton) return [];
  const { svg, steps } = drawAutomaton(details.automaton, main.clientWidth);
  steps.forEach((edge, at) => lamps[at]?.push(edge));
  const key = "It starts at ▸ and ends in the filled circle. A double circle is a match.";
  return [element("h2", "", "The string's path"), element("p", "note", key), svg];
}

function page(explanation: Explanation, offset: number): Element[] {
  lamps = [];
  const { headline, subject, glyphs } = explanation.details;
  const title = element("h1", "", `${headline} `, ...written(subject));
  const hasCauses = Boolean(explanation.causes?.length);
  const weights = string(explanation);
  const shown = hasCauses ? [stretches(explanation)] : weights;
  return [
    element("header", "", title, ...shown),
    ...summary(explanation),
    railroad.element,
    ...groups(explanation),
    ...repairs(explanation),
    ...fixes(explanation),
    ...(hasCauses ? [element("h2", "", "The weight of each character"), ...weights] : []),
    ...explanation.details.footnotes.map((prose) => element("p", "note", ...written(prose))),
    ...(glyphs ? [...wildcards(explanation), ...lists(explanation, offset)] : []),
    ...automaton(explanation),
  ];
}

window.addEventListener("message", ({ data }: MessageEvent<ToView>) => {
  if ("error" in data) {
    main.replaceChildren(element("p", "", `Cannot explain this: ${data.error}`));
  } else {
    main.className = data.explanation.matches ? "matching" : "rejected";
    main.replaceChildren(...page(data.explanation, data.offset));
    const { details } = data.explanation;
    railroad.forget(); // Being put on the page again has reset its scroll position.
    railroad.show(details.railroad, details.route ?? undefined);
  }
});
send({ kind: "ready" });
