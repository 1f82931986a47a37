import { deepEqual, equal, ok } from "node:assert/strict";
import { test } from "node:test";
import type { Part, Route, Span } from "../src/protocol";
import type { Area, Drawing } from "../src/webview/railroad/drawing";
import { faultAreas } from "../src/webview/railroad/faults";
import { layOut } from "../src/webview/railroad/layout";

const WIDTH = 500;
const EMPTY: Part = { kind: "sequence", span: null, items: [] };

function text(label: string, start: number): Part {
  return { kind: "text", span: [start, start + label.length], label, title: label };
}

function repeat(body: Part, fewest: number, span: Span): Part {
  return { kind: "repeat", span, body, fewest, most: null, label: "" };
}

function words(kind: "choice" | "sequence", count: number): Part {
  const items = Array.from({ length: count }, (_, at) => text(`w${at}`, 10 * at));
  return { kind, span: [0, 10 * count], items };
}

const draw = (tree: Part, route: Route = {}) =>
  layOut(tree, route, WIDTH, (label) => 7 * label.length);
const lit = ({ boxes }: Drawing) => boxes.filter(({ isOn }) => isOn).map(({ label }) => label);
const meet = (a: Area, b: Area) =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

/** Whether lit tracks and boxes lead from the diagram's start to its end. */
function isUnbroken({ tracks, boxes, places: [whole] }: Drawing): boolean {
  const links = [
    ...tracks.filter(({ isOn }) => isOn).map(({ points }) => [points[0], points.at(-1)]),
    ...boxes
      .filter(({ isOn }) => isOn)
      .map(({ x, y, width, height }) => [x, x + width].map((at) => [at, y + height / 2])),
  ];
  const reached = new Set([String(whole?.entry)]);
  for (const point of reached) {
    for (const [from, to] of links) if (String(from) === point) reached.add(String(to));
  }
  return reached.has(String(whole?.exit));
}

for (const kind of ["choice", "sequence"] as const) {
  void test(`a long ${kind} wraps, and its boxes stay apart`, () => {
    const drawing = draw(words(kind, 300), { taken: [[2000, 2004]] });
    const { boxes, width, height } = drawing;
    ok(width <= WIDTH && height < 300 * 10);
    ok(boxes.every((box) => box.x + box.width <= width && box.y + box.height <= height));
    ok(boxes.every((box, at) => !boxes.slice(0, at).some((other) => meet(box, other))));
    ok(isUnbroken(drawing));
  });
}

void test("only the branch that is taken is lit", () => {
  deepEqual(lit(draw(words("choice", 300), { taken: [[2000, 2004]] })), ["w200"]);
  deepEqual(lit(draw(words("choice", 3), { failed: [[0, 30]] })), []);
});

void test("a path goes past what it skips, and through an empty branch", () => {
  const choice: Part = { kind: "choice", span: [5, 6], items: [text("b", 5), EMPTY] };
  const items = [repeat(text("a", 0), 0, [0, 2]), choice, text("c", 8)];
  const drawing = draw({ kind: "sequence", span: [0, 9], items }, { taken: [[8, 9]] });
  deepEqual(lit(drawing), ["c"]);
  ok(isUnbroken(drawing));
});

void test("the way back is lit only for a second turn", () => {
  const tree = repeat(text("a", 0), 1, [0, 2]);
  const unlit = (looped: Span[]) =>
    draw(tree, { taken: [[0, 2]], looped }).tracks.some(({ isOn }) => !isOn);
  deepEqual([unlit([]), unlit([[0, 2]])], [true, false]);
});

void test("a fault is a whole part, a box that holds it, or a point", () => {
  const choice = draw(words("choice", 300));
  deepEqual(faultAreas(choice.places, [0, 3000]), [choice.places[0]]);
  const { places } = draw(words("sequence", 3));
  deepEqual(faultAreas(places, [11, 12]), [places[2]]);
  const [point] = faultAreas(places, [12, 12]);
  equal(point?.width, 0);
  deepEqual([point.x, point.y], places[2]?.exit);
});
