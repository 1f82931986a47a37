/**
 * Lays a pattern out as a railroad diagram. A sequence wraps into rows, and a long choice into
 * columns. The railroad libraries do neither, and cannot light one track among others.
 */

import type { Part, Route } from "../../protocol";
import type { Drawing, Point } from "./drawing";
import { isLooped, isTaken, takenBranches } from "./route";

const HALF_BOX = 10;
const PADDING = 7;
const GAP = 10; // Between the items of a row, and from a branch to the track beside it.
const CLEARANCE = 7; // Between things above one another.
const CAPTION = 13;
const CAPTION_SCALE = 10 / 12;
const MARGIN = 14;
const NARROWEST = 160;
const MOST_IN_ONE_COLUMN = 7;

/** A part's size about the point where its track comes in, and how to draw it there. */
interface Figure {
  width: number;
  up: number;
  down: number;
  drop: number; // How much lower the track goes out.
  draw(x: number, y: number, isOn: boolean): void;
}

type Of<Kind> = Part & { kind: Kind };

/** `measure` gives the width of a label. Only what cannot wrap is wider than `width`. */
export function layOut(
  tree: Part,
  route: Route,
  width: number,
  measure: (label: string) => number,
): Drawing {
  return new Layout(route, measure).whole(tree, width);
}

const largest = (values: number[]) => values.reduce((most, each) => Math.max(most, each), 0);

class Layout {
  private readonly drawing: Drawing = {
    ...{ width: 0, height: 0 },
    ...{ tracks: [], boxes: [], frames: [], counts: [], places: [] },
  };

  constructor(
    private readonly route: Route,
    private readonly measure: (label: string) => number,
  ) {}

  whole(tree: Part, room: number): Drawing {
    const figure = this.figure(tree, room - 2 * (MARGIN + GAP));
    const isOn = this.route.taken !== undefined;
    const [left, top] = [MARGIN + GAP, MARGIN + figure.up];
    const [right, bottom] = [left + figure.width, top + figure.drop];
    figure.draw(left, top, isOn);
    this.track(isOn, [MARGIN, top - 6], [MARGIN, top + 6]);
    this.track(isOn, [MARGIN, top], [left, top]);
    this.track(isOn, [right, bottom], [right + GAP, bottom]);
    this.track(isOn, [right + GAP, bottom - 6], [right + GAP, bottom + 6]);
    return { ...this.drawing, width: right + GAP + MARGIN, height: top + figure.down + MARGIN };
  }

  private track(isOn: boolean, ...points: Point[]): void {
    this.drawing.tracks.push({ points, isOn });
  }

  private figure(part: Part, room: number): Figure {
    const figure = this.unplaced(part, Math.max(room, NARROWEST));
    const { width, up, down, drop } = figure;
    const draw = (x: number, y: number, isOn: boolean) => {
      const area = { x, y: y - up, width, height: up + down };
      this.drawing.places.push({ ...area, part, entry: [x, y], exit: [x + width, y + drop] });
      figure.draw(x, y, isOn);
    };
    return { width, up, down, drop, draw };
  }

  private unplaced(part: Part, room: number): Figure {
    switch (part.kind) {
      case "sequence":
        return this.sequence(part.items, room);
      case "choice":
        return this.choice(part.items, room);
      case "repeat":
        return this.repeat(part, room);
      case "group":
        return this.group(part, room);
      case "look":
        return this.look(part, room);
      default:
        return this.box(part);
    }
  }

  private box({ kind, label, title }: { kind: string; label: string; title: string }): Figure {
    const width = Math.ceil(this.measure(label)) + 2 * PADDING;
    const draw = (x: number, y: number, isOn: boolean) => {
      const area = { x, y: y - HALF_BOX, width, height: 2 * HALF_BOX };
      this.drawing.boxes.push({ ...area, kind, label, title, isOn });
    };
    return { width, up: HALF_BOX, down: HALF_BOX, drop: 0, draw };
  }

  private sequence(items: Part[], room: number): Figure {
    const inner = room - 2 * GAP;
    const rows: Figure[][] = [[]];
    let used = 0;
    for (const figure of items.map((item) => this.figure(item, inner))) {
      if (used && used + figure.width > inner) {
        rows.push([]);
        used = 0;
      }
      rows.at(-1)?.push(figure);
      used += figure.width + GAP;
    }
    return rows.length > 1 ? this.wrapped(rows.map((row) => this.row(row))) : this.row(rows.flat());
  }

  private row(figures: Figure[]): Figure {
    let [width, up, down, drop] = [0, 0, 0, 0];
    const placed = figures.map((figure, at) => {
      const offset = { figure, left: at ? width + GAP : 0, top: drop };
      width = offset.left + figure.width;
      up = Math.max(up, figure.up - drop);
      down = Math.max(down, drop + figure.down);
      drop += figure.drop;
      return offset;
    });
    const draw = (x: number, y: number, isOn: boolean) => {
      for (const { figure, left, top } of placed) {
        if (left) this.track(isOn, [x + left - GAP, y + top], [x + left, y + top]);
        figure.draw(x + left, y + top, isOn);
      }
    };
    return { width, up, down, drop, draw };
  }

  /** Rows under one another. The track runs back between each and the next. */
  private wrapped(rows: Figure[]): Figure {
    const width = largest(rows.map((row) => row.width)) + 2 * GAP;
    let [down, drop] = [0, 0];
    const placed = rows.map((row, at) => {
      const top = at ? down + 2 * CLEARANCE + row.up : 0;
      [down, drop] = [top + row.down, top + row.drop];
      return { row, top };
    });
    const draw = (x: number, y: number, isOn: boolean) => {
      let lead: Point[] = [[x, y]];
      for (const [at, { row, top }] of placed.entries()) {
        this.track(isOn, ...lead, [x + GAP, y + top]);
        row.draw(x + GAP, y + top, isOn);
        const [end, out] = [x + GAP + row.width, y + top + row.drop];
        const next = placed[at + 1];
        if (!next) return this.track(isOn, [end, out], [x + width, out]);
        const back = y + top + row.down + CLEARANCE;
        lead = [[end, out], [end + GAP, out], [end + GAP, back], [x, back], [x, y + next.top]];
      }
    };
    return { width, up: rows[0]?.up ?? 0, down, drop, draw };
  }

  private choice(branches: Part[], room: number): Figure {
    const figures = branches.map((part) => ({ part, ...this.figure(part, room - 4 * GAP) }));
    const taken = takenBranches(branches, this.route);
    const widest = largest(figures.map(({ width }) => width));
    const fitting = Math.floor((room - GAP) / (widest + 3 * GAP));
    const count = Math.max(1, Math.min(fitting, Math.ceil(figures.length / MOST_IN_ONE_COLUMN)));
    const length = Math.ceil(figures.length / count);
    const isSplit = count > 1;

    // Several columns hang between a track above them all and one below.
    let [left, down] = [GAP, 0];
    const placed: { figure: (typeof figures)[0]; left: number; right: number; top: number }[] = [];
    for (let first = 0; first < figures.length; first += length) {
      const column = figures.slice(first, first + length);
      const right = left + largest(column.map(({ width }) => width)) + 2 * GAP;
      let bottom = 0;
      for (const [at, figure] of column.entries()) {
        const top = at || isSplit ? bottom + CLEARANCE + Math.max(figure.up, 4) : 0;
        bottom = top + Math.max(figure.down, 4);
        placed.push({ figure, left, right, top });
      }
      [left, down] = [right + GAP, Math.max(down, bottom)];
    }
    const width = isSplit ? left + GAP : left;
    if (isSplit) down += CLEARANCE;

    const draw = (x: number, y: number, isChoiceOn: boolean) => {
      for (const { figure, left, right, top } of placed) {
        const isOn = isChoiceOn && taken.has(figure.part);
        const [start, level, out] = [x + left + GAP, y + top, y + top + figure.drop];
        const edge = x + width - GAP;
        const below: Point[] = isSplit ? [[x + right, y + down], [edge, y + down]] : [];
        this.track(isOn, [x, y], [x + left, y], [x + left, level], [start, level]);
        figure.draw(start, level, isOn);
        const end: Point = [start + figure.width, out];
        this.track(isOn, end, [x + right, out], ...below, [edge, y], [x + width, y]);
      }
    };
    return { width, up: isSplit ? 0 : (figures[0]?.up ?? 0), down, drop: 0, draw };
  }

  /** The way past an optional part is above it, and the way back below. */
  private repeat(part: Of<"repeat">, room: number): Figure {
    const [canSkip, canLoop] = [part.fewest === 0, part.most === null || part.most > 1];
    const side = canSkip ? 2 * GAP : GAP;
    const body = this.figure(part.body, room - 2 * side);
    const width = Math.max(body.width + 2 * side, this.captionWidth(part.label));
    const up = body.up + (canSkip ? CLEARANCE : 0);
    const back = body.down + (canLoop ? CLEARANCE : 0);
    const draw = (x: number, y: number, isOn: boolean) => {
      const isEntered = isOn && (!canSkip || isTaken(part.body, this.route));
      const [start, out] = [x + (width - body.width) / 2, y + body.drop];
      const [end, last] = [start + body.width, x + width];
      this.track(isEntered, [x, y], [start, y]);
      body.draw(start, y, isEntered);
      this.track(isEntered, [end, out], [last, out]);
      if (canSkip) {
        const [left, right, over] = [x + GAP / 2, last - GAP / 2, y - up];
        const past: Point[] = [[left, y], [left, over], [right, over], [right, out]];
        this.track(isOn && !isEntered, [x, y], ...past, [last, out]);
      }
      if (canLoop) {
        const [left, right, under] = [start - PADDING, end + PADDING, y + back];
        const isTurned = isEntered && isLooped(part, this.route);
        const round: Point[] = [[right, out], [right, under], [left, under], [left, y]];
        this.track(isTurned, [end, out], ...round, [start, y]);
        const tip = (start + end) / 2 - 2;
        this.track(isTurned, [tip + 5, under - 3], [tip, under]);
        this.track(isTurned, [tip + 5, under + 3], [tip, under]);
      }
      if (part.label) {
        this.drawing.counts.push({ at: [x + width / 2, y + back + 9], label: part.label });
      }
    };
    return { width, up, down: back + (part.label ? CAPTION + 2 : 0), drop: body.drop, draw };
  }

  private group({ body: part, label }: Of<"group" | "look">, room: number): Figure {
    const body = this.figure(part, room - 2 * PADDING);
    const width = Math.max(body.width + 2 * PADDING, this.captionWidth(label));
    const [up, down] = [body.up + CAPTION + 8, body.down + 6];
    const draw = (x: number, y: number, isOn: boolean) => {
      const [start, out] = [x + (width - body.width) / 2, y + body.drop];
      this.drawing.frames.push({ x, y: y - up, width, height: up + down, label, isOn: false });
      this.track(isOn, [x, y], [start, y]);
      body.draw(start, y, isOn);
      this.track(isOn, [start + body.width, out], [x + width, out]);
    };
    return { width, up, down, drop: body.drop, draw };
  }

  /** A lookaround reads nothing, so it hangs from the track. */
  private look(part: Of<"group" | "look">, room: number): Figure {
    const framed = this.group(part, room);
    const { width } = framed;
    const draw = (x: number, y: number, isOn: boolean) => {
      this.track(isOn, [x, y], [x + width, y]);
      this.track(isOn, [x + width / 2, y], [x + width / 2, y + CLEARANCE]);
      const first = this.drawing.frames.length;
      framed.draw(x, y + CLEARANCE + framed.up, false);
      const frame = this.drawing.frames[first];
      if (frame) frame.isOn = isOn;
    };
    return { width, up: 0, down: CLEARANCE + framed.up + framed.down, drop: 0, draw };
  }

  private captionWidth(label: string): number {
    return Math.ceil(this.measure(label) * CAPTION_SCALE) + PADDING + 1;
  }
}
