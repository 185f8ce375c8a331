// The heat map: which shade a count gets, and the marks for the commands in sight.

import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView } from "@codemirror/view";
import { locator, positionAt } from "./positions";
import type { Position } from "./protocol";
import { type Marks, marking, type Piece } from "./sight";
import { number } from "./words";

const LEVELS = 6;
/** Each command has so many numbers in the engine's list. */
const FIELDS = 4;

export class Heat {
  readonly #commands: number[];
  /** The highest count of each shade. They are even steps of the logarithm. */
  readonly bounds: number[];

  constructor(commands: number[]) {
    const highest = commands.reduce((most, it, at) => (at % FIELDS === FIELDS - 1 ? Math.max(most, it) : most), 1);
    const bound = (level: number): number => Math.min(highest, Math.ceil(highest ** (level / LEVELS)));
    this.#commands = commands;
    this.bounds = Array.from({ length: LEVELS }, (_, at) => bound(at + 1));
  }

  #command(index: number): [line: number, column: number, length: number, count: number] {
    const [line = Number.POSITIVE_INFINITY, column = 0, length = 0, count = 0] = this.#commands.slice(
      index * FIELDS,
      (index + 1) * FIELDS,
    );
    return [line, column, length, count];
  }

  #firstFrom([line, column]: Position): number {
    let [low, high] = [0, this.#commands.length / FIELDS];
    while (low < high) {
      const middle = (low + high) >> 1;
      const it = this.#command(middle);
      if ((it[0] - line || it[1] - column) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  mark(out: Marks, { from, to }: Piece, { state: { doc } }: EditorView): void {
    const locate = locator(doc);
    for (let index = this.#firstFrom(positionAt(doc, from)); ; index++) {
      const [line, column, length, count] = this.#command(index);
      const [start, end] = [locate([line, column]), locate([line, column + length])];
      if (start >= to) return;
      const level = this.bounds.findIndex((it) => count <= it) + 1;
      const attributes = { title: `${number(count)}×` };
      if (start < end) out.add(start, end, Decoration.mark({ class: `heat-${level}`, attributes }));
    }
  }
}

export const showHeat = StateEffect.define<Heat | null>();

const heat = StateField.define<Heat | null>({
  create: () => null,
  update(old, { docChanged, effects }) {
    const shown = effects.find((it) => it.is(showHeat));
    return shown ? shown.value : docChanged ? null : old;
  },
});

export const heatMap = [
  heat,
  marking(
    EditorView.outerDecorations,
    (out, piece, view) => piece.hidden === 0 && view.state.field(heat)?.mark(out, piece, view),
    ({ startState, state }) => startState.field(heat) !== state.field(heat),
  ),
];
