/** Where in a railroad diagram a rejection's causes lie. */

import type { Span } from "../../protocol";
import type { Area, Place } from "./drawing";
import { overlaps } from "./route";

/** The areas to mark for a part of the pattern. One with no size is a point on a track. */
export function faultAreas(places: Place[], span: Span): Area[] {
  const [start, end] = span;
  const areas: Area[] = [];
  let done = 0; // What lies within a marked part is not marked again.
  for (const place of places) {
    const own = place.part.span;
    if (!own || own[0] < done || !overlaps(own, span)) continue;
    const isWithin = start <= own[0] && own[1] <= end && place.part.kind !== "sequence";
    if (isWithin || "title" in place.part) {
      areas.push(place);
      done = own[1];
    }
  }
  return areas.length ? areas : pointAt(places, start);
}

function pointAt(places: Place[], at: number): Area[] {
  const point =
    places.find(({ part }) => part.span?.[1] === at)?.exit ??
    places.find(({ part }) => part.span && part.span[0] >= at)?.entry ??
    places[0]?.exit;
  return point ? [{ x: point[0], y: point[1], width: 0, height: 0 }] : [];
}
