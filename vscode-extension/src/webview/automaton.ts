/** The rule's automaton as SVG, with the string's path in bold. */

import { Graph, layout } from "@dagrejs/dagre";
import type { Automaton } from "../protocol";
import { shape } from "./elements";

const RADIUS = 11;
const LOOP = 32;
const LETTER_WIDTH = 7.3;

interface Point {
  x: number;
  y: number;
}

type Route = Point & { points: Point[] };

/** `steps` holds, for each character, the edge that reads it. */
export function drawAutomaton(automaton: Automaton, width: number) {
  const across = laidOut(automaton, "LR");
  const graph = sizeOf(across).width * 0.75 <= width ? across : laidOut(automaton, "TB");
  const size = sizeOf(graph);
  const { accepting, dead, edges, path } = automaton;
  const stepNames = path.slice(1).map((state, at) => `${path[at]} ${state}`);
  const taken = new Set(stepNames);

  const drawn = new Map<string, SVGElement>();
  for (const { from, to, label } of edges) {
    const [start, end] = [graph.node(`${from}`) as Point, graph.node(`${to}`) as Point];
    const { line, x, y } =
      from === to
        ? loop(start, graph === across, label)
        : curve(start, end, graph.edge(`${from}`, `${to}`) as Route);
    const parts = [
      shape("path", { d: line, "marker-end": "url(#arrow)" }),
      shape("text", { x, y }, label),
    ];
    const name = `${from} ${to}`;
    drawn.set(name, shape("g", { class: taken.has(name) ? "edge taken" : "edge" }, ...parts));
  }
  const states = accepting.map((accepts, state) => {
    const { x, y } = graph.node(`${state}`) as Point;
    const rings = [RADIUS, ...(accepts ? [RADIUS - 3] : [])];
    const mark = state === dead ? "✗" : state === 0 ? "▸" : "";
    const kinds = [
      "state",
      path.includes(state) ? "taken" : "",
      state === path.at(-1) ? "last" : "",
    ];
    return shape(
      "g",
      { class: kinds.join(" ") },
      ...rings.map((r) => shape("circle", { cx: x, cy: y, r })),
      shape("text", { x, y }, mark),
    );
  });
  const arrow = shape(
    "marker",
    {
      ...{ id: "arrow", markerWidth: 8, markerHeight: 8, refX: 7, refY: 4 },
      ...{ orient: "auto", markerUnits: "userSpaceOnUse" },
    },
    shape("path", { d: "M0 1L7 4L0 7z" }),
  );
  const frame = { ...size, viewBox: `0 0 ${size.width} ${size.height}`, role: "img" };
  const svg = shape("svg", frame, arrow, ...drawn.values(), ...states);
  return { svg, steps: stepNames.map((name) => drawn.get(name)) };
}

function laidOut({ accepting, edges }: Automaton, rankdir: "LR" | "TB"): Graph {
  const graph = new Graph();
  graph.setGraph({ rankdir, nodesep: 24, ranksep: 14, edgesep: 16, marginx: 12, marginy: 12 });
  accepting.forEach((_, state) => {
    // dagre misplaces a loop's label, so a state's box has room for its loop.
    const label = edges.find(({ from, to }) => from === state && to === state)?.label ?? "";
    const [text, reach] = [label.length * LETTER_WIDTH, label ? LOOP : RADIUS];
    const size =
      rankdir === "LR"
        ? { width: Math.max(2 * RADIUS, text), height: 2 * (reach + (label ? 14 : 0)) }
        : { width: 2 * (reach + text), height: 2 * RADIUS };
    graph.setNode(`${state}`, size);
  });
  for (const { from, to, label } of edges.filter(({ from, to }) => from !== to)) {
    graph.setEdge(`${from}`, `${to}`, { width: label.length * LETTER_WIDTH, height: 14 });
  }
  layout(graph);
  return graph;
}

function sizeOf(graph: Graph) {
  const { width, height } = graph.graph() as { width: number; height: number };
  return { width, height };
}

function around(state: Point, heading: number, reach = RADIUS): string {
  return `${state.x + reach * Math.cos(heading)} ${state.y + reach * Math.sin(heading)}`;
}

/** From the rim of one state to that of another, by the bends of the route. */
function curve(start: Point, end: Point, route: Route) {
  const bends = route.points.slice(1, -1);
  const rim = (state: Point, next: Point = route) =>
    around(state, Math.atan2(next.y - state.y, next.x - state.x));
  const parts = bends.map(({ x, y }, at) => {
    const next = bends[at + 1];
    return `Q${x} ${y} ${next ? `${(x + next.x) / 2} ${(y + next.y) / 2}` : rim(end, { x, y })}`;
  });
  return { line: `M${rim(start, bends[0])}${parts.join("")}`, x: route.x, y: route.y };
}

function loop(state: Point, isAbove: boolean, label: string) {
  const at = (turn: number, reach?: number) =>
    around(state, (isAbove ? -Math.PI / 2 : 0) + turn, reach);
  return {
    line: `M${at(-0.5)}C${at(-0.55, LOOP + 4)} ${at(0.55, LOOP + 4)} ${at(0.5)}`,
    x: state.x + (isAbove ? 0 : LOOP + (label.length * LETTER_WIDTH) / 2),
    y: state.y - (isAbove ? LOOP + 4 : 0),
  };
}
