/** A railroad diagram as plain geometry, in pixels. */

import type { Part } from "../../protocol";

export type Point = [x: number, y: number];

export interface Area {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Where a part stands, and where its track comes in and goes out. */
export interface Place extends Area {
  part: Part;
  entry: Point;
  exit: Point;
}

/** `isOn` says that a thing is on the string's path. */
export interface Drawing {
  width: number;
  height: number;
  tracks: { points: Point[]; isOn: boolean }[];
  boxes: (Area & { kind: string; label: string; title: string; isOn: boolean })[];
  frames: (Area & { label: string; isOn: boolean })[];
  counts: { at: Point; label: string }[];
  places: Place[]; // Each before those within it.
}
