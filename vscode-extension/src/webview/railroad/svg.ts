/** A laid-out railroad diagram as SVG. */

import { shape } from "../elements";
import type { Area, Drawing, Point } from "./drawing";

const BEND = 5;
const CORNERS: Record<string, number> = { class: 10, text: 2 };

export function toSvg(drawing: Drawing, faults: Area[]): SVGElement {
  const { width, height, tracks, boxes, frames, counts } = drawing;
  const lines = (isOn: boolean) => {
    const those = tracks.filter((track) => track.isOn === isOn);
    const d = those.map(({ points }) => rounded(points)).join("");
    return shape("path", { class: isOn ? "on" : "", d });
  };
  const framed = frames.map(({ x, y, width, height, label, isOn }) =>
    shape(
      "g",
      { class: isOn ? "frame on" : "frame" },
      shape("rect", { x, y, width, height, rx: 4 }),
      shape("text", { x: x + 4, y: y + 8 }, label),
    ),
  );
  const boxed = boxes.map(({ x, y, width, height, kind, label, title, isOn }) =>
    shape(
      "g",
      { class: `box ${kind === "text" ? "literal" : kind}${isOn ? " on" : ""}` },
      shape("title", {}, title),
      shape("rect", { x, y, width, height, rx: CORNERS[kind] ?? 6 }),
      shape("text", { x: x + width / 2, y: y + height / 2 }, label),
    ),
  );
  const counted = counts.map(({ at: [x, y], label }) =>
    shape("g", { class: "count" }, shape("text", { x, y }, label)),
  );
  const whole = {
    ...{ width, height, role: "img", "aria-label": "The pattern as a railroad diagram" },
    viewBox: `-0.5 -0.5 ${width} ${height}`, // So that a thin line covers whole pixels.
  };
  const parts = [...framed, lines(false), lines(true), ...boxed, ...counted, ...faults.map(fault)];
  return shape("svg", whole, ...parts);
}

/** A dashed outline with a cross at its corner, or at a point the cross alone. */
function fault({ x, y, width, height }: Area): SVGElement {
  const outline = { x: x - 3, y: y - 3, width: width + 6, height: height + 6, rx: 4 };
  const [cx, cy] = width ? [outline.x, outline.y] : [x, y];
  return shape(
    "g",
    { class: "fault" },
    ...(width ? [shape("rect", outline)] : []),
    shape("circle", { cx, cy, r: 7 }),
    shape("path", { d: `M${cx - 3} ${cy - 3}l6 6m0 -6l-6 6` }),
  );
}

/** Path data for a line through these points, with its corners rounded. */
function rounded(points: Point[]): string {
  const steps = points.map((point, at) => {
    const [before, after] = [points[at - 1], points[at + 1]];
    if (!before || !after) return `${before ? "L" : "M"}${point.join(" ")}`;
    return `L${toward(point, before)}Q${point.join(" ")} ${toward(point, after)}`;
  });
  return steps.join("");
}

function toward([x, y]: Point, [toX, toY]: Point): string {
  const step = (distance: number) => Math.max(-BEND, Math.min(BEND, distance));
  return `${x + step(toX - x)} ${y + step(toY - y)}`;
}
