/** Which tracks a string takes, and where it fails, from the spans that the server sends. */

import type { Part, Route, Span } from "../../protocol";

export function overlaps(one: Span | null, other: Span): boolean {
  return one !== null && one[0] < other[1] && other[0] < one[1];
}

export function isTaken(part: Part, { taken = [] }: Route): boolean {
  return taken.some((span) => overlaps(part.span, span));
}

export function isLooped({ span }: Part, { looped = [] }: Route): boolean {
  return looped.some(([start, end]) => span?.[0] === start && span[1] === end);
}

/** The branches of a choice that a match goes through. In a loop there can be several. */
export function takenBranches(branches: Part[], route: Route): Set<Part> {
  const taken = branches.filter((branch) => isTaken(branch, route));
  return new Set(taken.length ? taken : branches.filter(canBeEmpty).slice(0, 1));
}

/** Whether there is a way through a part that passes no written piece. */
function canBeEmpty(part: Part): boolean {
  switch (part.kind) {
    case "sequence":
      return part.items.every(canBeEmpty);
    case "choice":
      return part.items.some(canBeEmpty);
    case "repeat":
      return part.fewest === 0 || canBeEmpty(part.body);
    case "group":
      return canBeEmpty(part.body);
    default:
      return part.span === null;
  }
}
