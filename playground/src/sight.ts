// What the editor has in sight. CodeMirror leaves out the lines that are not. A browser is slow to lay out many cells,
// so on a wide grid the columns that are out of sight also become one box, of the width that their cells would have.

import { type Extension, Facet, Prec, RangeSetBuilder, StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, ViewPlugin, type ViewUpdate } from "@codemirror/view";
import { positionAt } from "./positions";
import type { Language } from "./protocol";

export const language = Facet.define<Language, Language>({ combine: (all) => all[0] ?? "aheui" });

/** The width of a cell, as in the style sheet. */
const CELL_PIXELS = 24;
/** Columns are shown in bands of so many. */
const BAND = 16;
const BANDS = new RegExp(`.{1,${BAND}}`, "gsu");
/** Of a line this long CodeMirror itself leaves parts out. */
const LONG_LINE = 4000;

/** The bands in sight, and two more that must be laid out so that they can be scrolled to. */
interface Sight {
  first: number;
  last: number;
  caret: number;
  cursor: number;
}

const change = StateEffect.define<Partial<Sight>>();

function bandAt(doc: Text, offset: number): number {
  return doc.lineAt(offset).length < LONG_LINE ? Math.floor((positionAt(doc, offset)[1] - 1) / BAND) : 0;
}

const sight = StateField.define<Sight>({
  create: () => ({ first: 0, last: Math.ceil(innerWidth / CELL_PIXELS / BAND), caret: 0, cursor: 0 }),
  update(old, { effects, newDoc, newSelection }) {
    const next = { ...old, caret: bandAt(newDoc, newSelection.main.head) };
    for (const it of effects) if (it.is(change)) Object.assign(next, it.value);
    return JSON.stringify(next) === JSON.stringify(old) ? old : next;
  },
});

/** Has the cells around the debugger's cursor laid out. */
export function keepInSight(doc: Text, offset: number): StateEffect<unknown> {
  return change.of({ cursor: bandAt(doc, offset) });
}

function look(view: EditorView): void {
  const { scrollLeft, clientWidth } = view.scrollDOM;
  const band = (x: number): number => Math.floor(x / CELL_PIXELS / BAND);
  const [first, last, old] = [band(scrollLeft) - 1, band(scrollLeft + clientWidth) + 1, view.state.field(sight)];
  if (first !== old.first || last !== old.last) view.dispatch({ effects: change.of({ first, last }) });
}

/** A part of one line. */
export interface Piece {
  from: number;
  to: number;
  /** How many cells it stands for, if it is out of sight. */
  hidden: number;
}

function cut(from: number, text: string, { first, last, caret, cursor }: Sight): Piece[] {
  const pieces: Piece[] = [];
  for (const [band, { 0: cells, index }] of [...text.matchAll(BANDS)].entries()) {
    const isShown = (first <= band && band <= last) || Math.abs(band - caret) <= 1 || band === cursor;
    const piece = { from: from + index, to: from + index + cells.length, hidden: isShown ? 0 : [...cells].length };
    const before = pieces.at(-1);
    if (before && (before.hidden === 0) === isShown)
      [before.to, before.hidden] = [piece.to, before.hidden + piece.hidden];
    else pieces.push(piece);
  }
  return pieces;
}

function pieces({ state, visibleRanges }: EditorView): Piece[] {
  const all: Piece[] = [];
  for (const { from, to } of visibleRanges) {
    for (let at = from; at < to; at = state.doc.lineAt(at).to + 1) {
      const line = state.doc.lineAt(at);
      const isCut = state.facet(language) === "aheui" && line.length < LONG_LINE;
      if (isCut) all.push(...cut(line.from, line.text, state.field(sight)));
      else all.push({ from: at, to: Math.min(to, line.to), hidden: 0 });
    }
  }
  return all;
}

export type Marks = RangeSetBuilder<Decoration>;

/** Makes marks for each piece, and again when those change or when `isStale` holds. */
export function marking(
  facet: typeof EditorView.decorations,
  mark: (out: Marks, piece: Piece, view: EditorView) => void,
  isStale: (update: ViewUpdate) => boolean = () => false,
): Extension {
  const make = (view: EditorView): DecorationSet => {
    const out: Marks = new RangeSetBuilder();
    for (const piece of pieces(view)) mark(out, piece, view);
    return out.finish();
  };
  const hasMoved = ({ docChanged, viewportChanged, startState: old, state }: ViewUpdate): boolean =>
    docChanged ||
    viewportChanged ||
    old.facet(language) !== state.facet(language) ||
    old.field(sight) !== state.field(sight);
  return ViewPlugin.define(
    (view) => ({
      marks: make(view),
      update(update: ViewUpdate): void {
        if (hasMoved(update) || isStale(update)) this.marks = make(update.view);
      },
    }),
    { provide: (plugin) => facet.of((view) => view.plugin(plugin)?.marks ?? Decoration.none) },
  );
}

export const sighting = [
  sight,
  EditorView.domEventObservers({ scroll: (_, view) => look(view) }),
  EditorView.updateListener.of(({ geometryChanged, view }) => geometryChanged && look(view)),
  // It is outermost, so that no other mark cuts it in two.
  Prec.lowest(
    marking(EditorView.outerDecorations, (out, { from, to, hidden }) => {
      const attributes = { style: `width: ${hidden * CELL_PIXELS}px` };
      if (hidden > 0) out.add(from, to, Decoration.mark({ class: "unseen", attributes }));
    }),
  ),
];
