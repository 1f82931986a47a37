/** The rule's automaton as SVG, with the string's path in bold. */

import { Graph, layout } from "@dagrejs/dagre";
import type { Automaton } from "../protocol";
import { shape } from "./elements";

const RADIUS = 11;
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
    const route = graph.edge(`${from}`, `${to}`) as Route;
    const line = from === to ? loop(graph.node(`${from}`) as Point, route) : curve(route.points);
    const parts = [
      shape("path", { d: line, "marker-end": "url(#arrow)" }),
      shape("text", { x: route.x, y: route.y }, label),
    ];
    const name = `${from} ${to}`;
    drawn.set(name, shape("g", { class: taken.has(name) ? "edge taken" : "edge" }, ...parts));
  }
  const states = accepting.map((accepts, state) => {
    const { x, y } = graph.node(`${state}`) as Point;
    const rings = [RADIUS, ...(accepts ? [RADIUS - 3] : [])];
    const mark = state === dead ? "✗" : state === 0 ? "▸" : "";
    const kinds = ["state", path.includes(state) ? "taken" : "", state === path.at(-1) ? "last" : ""];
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
  accepting.forEach((_, at) => graph.setNode(`${at}`, { width: 2 * RADIUS, height: 2 * RADIUS }));
  for (const { from, to, label } of edges) {
    graph.setEdge(`${from}`, `${to}`, { width: label.length * LETTER_WIDTH, height: 14 });
  }
  layout(graph);
  return graph;
}

function sizeOf(graph: Graph) {
  const { width, height } = graph.graph() as { width: number; height: number };
  return { width, height };
}

function curve([first, ...rest]: Point[]): string {
  const bends = rest.map((point, at) => {
    const next = rest[at + 1];
    return next
      ? `Q${point.x} ${point.y} ${(point.x + next.x) / 2} ${(point.y + next.y) / 2}`
      : `L${point.x} ${point.y}`;
  });
  return `M${first?.x} ${first?.y}${bends.join("")}`;
}

/** From a state towards its loop's label, and back. */
function loop(state: Point, label: Point): string {
  const heading = Math.atan2(label.y - state.y, label.x - state.x);
  const at = (turn: number, reach: number) =>
    `${state.x + reach * Math.cos(heading + turn)} ${state.y + reach * Math.sin(heading + turn)}`;
  return `M${at(-0.5, RADIUS)}C${at(-0.55, 36)} ${at(0.55, 36)} ${at(0.5, RADIUS)}`;
}
