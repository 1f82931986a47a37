/** What faxp-ls adds to LSP. docs/language-server.md describes it. */

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Edit {
  range: Range;
  newText: string;
}

export interface Highlight {
  range: Range;
  weight: number;
  matches: boolean;
  token?: number;
  step?: number;
  passed?: boolean;
}

export interface Test {
  name: string;
  range: Range;
  outcome?: "passed" | "failed" | "undecided";
  message?: string;
}

export interface TestedRule {
  name: string;
  range: Range;
  tests: Test[];
}

export interface RuleChoice {
  uri: string;
  name: string;
  line: number;
  pattern: string;
}

export interface ExplainRequest {
  uri: string;
  range: Range;
  rule?: string;
  ruleUri?: string;
  ruleLine?: number;
  wildcard?: string;
  offset?: number;
  show?: boolean;
}

export type Prose = { text?: string; code?: string }[];

export interface Automaton {
  accepting: boolean[];
  dead: number | null;
  edges: { from: number; to: number; label: string }[];
  path: number[];
}

/** In the code points of a pattern. */
export type Span = [start: number, end: number];

/** A part of a pattern. One that is not written, such as an empty branch, has no span. */
export type Part = { span: Span | null } & (
  | { kind: "text" | "class" | "anchor" | "other"; label: string; title: string }
  | { kind: "sequence" | "choice"; items: Part[] }
  | { kind: "repeat"; body: Part; fewest: number; most: number | null; label: string }
  | { kind: "group" | "look"; body: Part; label: string }
);

export interface Railroad {
  tree: Part | null; // Null past the limit on its size.
  note: string;
}

/** What a string lights in a railroad diagram. */
export interface Route {
  taken?: Span[]; // For a match: the pieces on its path, in the pattern's order.
  looped?: Span[]; // The repeats that turn more than once.
  failed?: Span[]; // For a rejection: its causes' parts. An empty one lies between two pieces.
}

export interface Explanation {
  matches: boolean | null;
  wildcard: string;
  ffa?: number[];
  causes?: { text: [number, number] }[];
  axp_count?: string;
  cxp_count?: string;
  details: {
    range: Range;
    headline: string;
    subject: Prose;
    rows: { label: string; prose: Prose }[];
    /** The pattern and the string: each glyph with its group's colour, 0 for none. */
    groups?: [string, number][][];
    footnotes: Prose[];
    glyphs?: string[];
    lists?: { title: string; items: { positions: number[]; prose: Prose }[] }[];
    fixes?: { prose: Prose; newText: string | null }[];
    repairs?: { prose: Prose; edits: Edit[] }[];
    automaton?: Automaton | null;
    railroad?: Railroad;
    route?: Route | null;
  };
}

export interface TrialSettings {
  text: string;
  whole: boolean;
  line: number; // The one that gets repairs.
  selected?: { start: number; end: number }; // In that line, in code points.
  group?: number; // It should capture what is selected. With none, that should keep the line out.
  flavor?: string; // Only for a selection.
  mode?: string;
  flags?: string;
}

export interface TriedLine {
  line: number;
  matches: boolean | null;
  cells: [glyph: string, step: number][];
  rows: { label: string; prose: Prose }[];
  groups?: { number: number; name: string }[]; // Those that a selection can be meant for.
  selection?: Prose; // Why the line does not do what the selection asks.
  route?: Route;
  keep?: { match: Edit[]; reject: Edit[] };
  repairs?: { prose: Prose; edits: Edit[] }[];
}

export interface Trial {
  name: string;
  pattern: string;
  mode: string | null; // Null where the file decides it.
  flavor?: string; // Only for a selection, as are the flags.
  flags?: string;
  anchor: Range;
  railroad?: Railroad;
  flaw?: string;
  summary?: string;
  groups?: { title: string; count: number; first: number; prose: Prose }[];
  lines?: TriedLine[];
}

export const PAGE = 10;
export const STEPS = 4;

export function stepOf(weight: number): number {
  return Math.ceil(weight * STEPS);
}
