/** The railroad diagram in a panel: it fits the panel's width, and scrolls to what is lit. */

import type { Railroad, Route } from "../../protocol";
import { element } from "../elements";
import type { Area, Drawing } from "./drawing";
import { faultAreas } from "./faults";
import { layOut } from "./layout";
import { toSvg } from "./svg";

const FONT_SIZE = 12;
const LONGEST_STRING = 30;
const CONTEXT = 30; // Pixels that stay in sight before an area too large to show whole.

export class RailroadView {
  private readonly scroller = Object.assign(element("div", ""), { tabIndex: 0 });
  private readonly caption = element("figcaption", "note");
  readonly element = element("figure", "railroad", this.scroller, this.caption);
  private readonly ruler = document.createElement("canvas").getContext("2d");
  private railroad?: Railroad;
  private route: Route = {};
  private drawn = ""; // What the picture is of, so that the same one keeps its scroll position.

  constructor() {
    this.element.hidden = true;
    window.addEventListener("resize", () => this.draw());
  }

  /** `string` is the one whose route it is, where the panel has several. */
  show(railroad: Railroad | undefined, route: Route = {}, string?: string): void {
    [this.railroad, this.route] = [railroad, route];
    this.element.hidden = !railroad;
    this.scroller.hidden = !railroad?.tree;
    this.caption.replaceChildren(...key(route, string), railroad?.note ?? "");
    this.draw();
  }

  /** Makes the next `show` draw and scroll, even if nothing has changed. */
  forget(): void {
    this.drawn = "";
  }

  private draw(): void {
    const { scroller, route, ruler } = this;
    const [tree, width] = [this.railroad?.tree, scroller.clientWidth];
    const wanted = JSON.stringify([tree, route, width]);
    if (wanted === this.drawn) return;
    this.drawn = wanted;
    if (!tree || !ruler) return scroller.replaceChildren();
    const family = getComputedStyle(scroller).getPropertyValue("--vscode-editor-font-family");
    ruler.font = `bold ${FONT_SIZE}px ${family || "monospace"}, monospace`;
    const drawing = layOut(tree, route, width, (label) => ruler.measureText(label).width);
    const faults = (route.failed ?? []).flatMap((span) => faultAreas(drawing.places, span));
    scroller.replaceChildren(toSvg(drawing, faults));
    const area = faults[0] ?? mostTelling(drawing);
    if (area) this.reveal(area);
  }

  private reveal({ x, y, width, height }: Area): void {
    const { scrollLeft, scrollTop, clientWidth, clientHeight } = this.scroller;
    this.scroller.scrollTo(
      offsetShowing(x, width, scrollLeft, clientWidth),
      offsetShowing(y, height, scrollTop, clientHeight),
    );
  }
}

function key({ taken, failed }: Route, string?: string): (Node | string)[] {
  const glyphs = Array.from(string ?? "");
  const cut = glyphs.slice(0, LONGEST_STRING).join("") + (glyphs[LONGEST_STRING] ? "…" : "");
  const name = string ? element("code", "", cut) : "the string";
  if (taken) return ["✓ The bold track is the path of ", name, ". "];
  if (failed?.length) return ["✗ A cross marks where ", name, " fails. "];
  return failed ? ["✗ No part of the pattern comes near ", name, ". "] : [];
}

/** The first box that is lit in the longest choice on the path, or else the first of all. */
function mostTelling({ boxes, places }: Drawing): Area | undefined {
  const lit = boxes.filter(({ isOn }) => isOn);
  const choices = places.filter(({ part }) => part.kind === "choice");
  for (const { x, y, width, height } of choices.sort((a, b) => b.height - a.height)) {
    const box = lit.find((b) => x <= b.x && b.x < x + width && y <= b.y && b.y < y + height);
    if (box) return box;
  }
  return lit[0];
}

/** How far to scroll along one axis. What is in sight already stays where it is. */
function offsetShowing(start: number, size: number, offset: number, room: number): number {
  if (offset <= start && start + size <= offset + room) return offset;
  return start - Math.max(CONTEXT, (room - size) / 2);
}
