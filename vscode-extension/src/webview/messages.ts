import type { Explanation, Trial, TrialSettings } from "../protocol";

export type ToView = { explanation: Explanation; offset: number } | { error: string };

export type FromView =
  | { kind: "ready" }
  | { kind: "wildcard"; wildcard: string }
  | { kind: "page"; offset: number }
  | { kind: "fix" | "repair"; index: number };

export type ToTrial = { start: { isSelection: boolean } } | { trial: Trial } | { error: string };

export type FromTrial =
  | { kind: "ready" }
  | { kind: "try"; settings: TrialSettings }
  | { kind: "keep"; line: number; as: "match" | "reject" }
  | { kind: "repair"; line: number; index: number };
