import type { Explanation } from "../protocol";

export type ToView = { explanation: Explanation; offset: number } | { error: string };

export type FromView =
  | { kind: "ready" }
  | { kind: "wildcard"; wildcard: string }
  | { kind: "page"; offset: number }
  | { kind: "fix" | "repair"; index: number };
