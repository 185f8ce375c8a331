// What the page asks of the engine, and what that answers. `engine/src/` is the other side.

export const LANGUAGES = {
  aheui: "Aheui",
  ahhh: "AHHH",
  hugo: "Hugo",
  auld: "Auld Lang",
  hsamsniarb: "Hsamsniarb",
} as const;
export type Language = keyof typeof LANGUAGES;

export function isLanguage(name: unknown): name is Language {
  return typeof name === "string" && Object.hasOwn(LANGUAGES, name);
}

/** A line and a column, in code points from 1. */
export type Position = readonly [line: number, column: number];
/** Without a column it is on the whole line. */
export type Breakpoint = readonly [line: number, column: number | null];

export interface Program {
  language: Language;
  source: string;
  input: string;
}

export interface Limits {
  maxMemory: number;
  maxOutput?: number;
  seconds?: number;
  jit: boolean;
}

export interface Diagnostic {
  position: Position | null;
  isError: boolean;
  code: string;
  message: string;
  help: string | null;
}

export type End =
  { kind: "exit"; status: number } | { kind: "error"; diagnostic: Diagnostic } | { kind: "time" | "output" | "memory" };

export interface Ran {
  end: End;
  /** How many modules were generated. */
  regions: number;
}

export interface Checked {
  problems: Diagnostic[];
  /** Another language, which the text looks more like. */
  seeming: string | null;
  /** The text that would run, if that is another. */
  repaired: string | null;
}

export interface Profiled extends Ran {
  /** The line, column, length and count of each command that ran, in order. One flat list is quick to pass on. */
  commands?: number[];
  loops?: { position: Position; rounds: string }[];
}

export interface Storage {
  name: string;
  kind: "stack" | "queue" | "cells";
  length: number | null;
  cursor: number | null;
  values: (readonly [index: number, value: string])[];
}

export interface State {
  steps: string;
  position: Position;
  length: number;
  direction: readonly [right: number, down: number] | null;
  registers: (readonly [name: string, value: string])[];
  storages: Storage[];
}

/** A number is of steps, which go back if it is negative. */
export type Motion = number | "continue" | "reverse";

/** Without a motion, the last one goes on. */
export interface Move {
  motion?: Motion;
  breakpoints?: Breakpoint[];
  input?: string;
  endsInput?: boolean;
}

export interface View {
  pause: "running" | "paused" | "breakpoint" | "start" | "input" | "endless" | "end";
  state: State;
  /** The latest first. */
  trail: Position[];
  /** How many bytes have been printed up to here. */
  written: number;
  /** For each breakpoint that was sent, whether there is a command for it. */
  accepted: boolean[] | null;
}

export interface Moved {
  end: End | null;
  view?: View;
}

/** Each operation's request, and its answer. */
export interface Operations {
  check: [Omit<Program, "input">, Checked];
  read: [
    { name: string; file: Uint8Array; language: Language },
    { language: string; source: string } | { error: Diagnostic },
  ];
  run: [Program & Limits, Ran];
  profile: [Program & Limits, Profiled];
  open: [Program & Limits & Move, Moved];
  go: [Move, Moved];
}

/** The log is what the command line writes to standard error. */
export type Stream = "output" | "log";
export type Printed = Record<Stream, Uint8Array<ArrayBuffer>[]>;

/** What a worker posts. It is `spent` if it should be replaced. */
export type Report = { printed: Printed } | { answer: unknown; millis: number; isSpent: boolean } | { failure: string };
