// Which shade a count gets.

import type { Count } from "./protocol";

export const LEVELS = 6;

/** The shades are even steps of the logarithm, up to the highest count. Returns the highest count of each. */
export function scale(commands: Count[]): number[] {
  const highest = commands.reduce((most, it) => Math.max(most, it[3]), 1);
  const bounds = Array.from({ length: LEVELS }, (_, at) => Math.ceil(highest ** ((at + 1) / LEVELS)));
  return [...bounds.slice(0, -1).map((it) => Math.min(it, highest)), highest];
}

/** From 1 to `LEVELS`. */
export function level(bounds: number[], count: number): number {
  return bounds.findIndex((it) => count <= it) + 1;
}
