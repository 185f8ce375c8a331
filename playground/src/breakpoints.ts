// Breakpoints in the editor. They move with the text.

import { RangeSet, StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, EditorView, GutterMarker, gutter } from "@codemirror/view";
import { positionAt } from "./positions";
import type { Breakpoint } from "./protocol";

interface Spot {
  offset: number;
  isLine: boolean;
}

const replace = StateEffect.define<Spot[]>();

export const spots = StateField.define<Spot[]>({
  create: () => [],
  update(old, { changes, docChanged, effects }) {
    const set = effects.find((it) => it.is(replace));
    if (set || !docChanged) return set?.value ?? old;
    const isKept = ({ offset }: Spot): boolean => changes.touchesRange(offset, offset) !== "cover";
    return old.filter(isKept).map((it) => ({ ...it, offset: changes.mapPos(it.offset, 1) }));
  },
});

export function asBreakpoint(doc: Text, { offset, isLine }: Spot): Breakpoint {
  const [line, column] = positionAt(doc, offset);
  return [line, isLine ? null : column];
}

export function setSpots(view: EditorView, all: Spot[]): void {
  view.dispatch({ effects: replace.of(all) });
}

/** For a line, this takes away all that are on it. */
export function toggle(view: EditorView, spot: Spot): void {
  const [all, line] = [view.state.field(spots), view.state.doc.lineAt(spot.offset)];
  const isThere = ({ offset, isLine }: Spot): boolean =>
    spot.isLine || isLine ? line.from <= offset && offset <= line.to : offset === spot.offset;
  setSpots(view, all.some(isThere) ? all.filter((it) => !isThere(it)) : [...all, spot]);
}

class Dot extends GutterMarker {
  override toDOM(): Node {
    return document.createTextNode("●");
  }
}

const DOT = new Dot();
const MARK = Decoration.mark({ class: "breakpoint" });

export const onGutter = {
  mousedown(view: EditorView, line: { from: number }): boolean {
    toggle(view, { offset: line.from, isLine: true });
    return true;
  },
};

export const breakpoints = [
  spots,
  gutter({
    class: "dots",
    markers: ({ state }) => {
      const starts = new Set(state.field(spots).map((it) => state.doc.lineAt(it.offset).from));
      return RangeSet.of(
        [...starts].map((it) => DOT.range(it)),
        true,
      );
    },
    domEventHandlers: onGutter,
  }),
  EditorView.outerDecorations.compute([spots], (state) => {
    const shown = state.field(spots).filter((it) => !it.isLine && it.offset < state.doc.lineAt(it.offset).to);
    return Decoration.set(
      shown.map((it) => MARK.range(it.offset, it.offset + 1)),
      true,
    );
  }),
];
