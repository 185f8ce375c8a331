// The debugger's cursor in the editor, with its trail.

import { type Range, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import { locator } from "./positions";
import type { Position, State } from "./protocol";
import { keepInSight } from "./sight";

/** So many commands of the trail have each shade. */
const PER_SHADE = 4;
/** The cursor is kept this far from the editor's edges, in pixels. */
const MARGIN = 40;

export function arrow([right, down]: readonly [number, number]): string {
  return [..."⇇←·→⇉"][right + 2]?.replace("·", [..."⇈↑·↓⇊"][down + 2] ?? "") ?? "";
}

const show = StateEffect.define<DecorationSet>();
export const hideCursor = show.of(Decoration.none);

/** The views that are about to scroll to their cursors. */
const following = new WeakSet<EditorView>();

export function showCursor(view: EditorView, { position, length, direction }: State, trail: Position[]): void {
  const { doc } = view.state;
  const cursor = Decoration.mark({ class: "cursor", attributes: direction ? { "data-arrow": arrow(direction) } : {} });
  const marks = new Map<string, [Position, number, Decoration]>([[`${position}`, [position, length, cursor]]]);
  for (const [age, it] of trail.entries()) {
    const mark = Decoration.mark({ class: `trail-${Math.floor(age / PER_SHADE)}` });
    if (!marks.has(`${it}`)) marks.set(`${it}`, [it, 1, mark]);
  }
  const locate = locator(doc);
  const ranges = [...marks.values()].flatMap(([[line, column], length, mark]): Range<Decoration>[] => {
    const [from, to] = [locate([line, column]), locate([line, column + length])];
    return from < to ? [mark.range(from, to)] : [];
  });
  const offset = locate(position);
  following.add(view);
  view.dispatch({
    effects: [show.of(Decoration.set(ranges, true)), keepInSight(doc, offset), EditorView.scrollIntoView(offset)],
  });
}

/** Scrolls the editor and not the page, so that a phone's buttons stay under the finger. */
function follow(view: EditorView, { head }: { head: number }): boolean {
  if (!following.delete(view)) return false;
  const { node } = view.domAtPos(head);
  const target = view.contentDOM.querySelector(".cursor") ?? (node instanceof Element ? node : node.parentElement);
  if (target === null) return true;
  const [it, box] = [target.getBoundingClientRect(), view.scrollDOM.getBoundingClientRect()];
  const gutters = view.contentDOM.offsetLeft;
  const beyond = (at: number, low: number, high: number): number =>
    at - Math.max(low + MARGIN, Math.min(at, high - 2 * MARGIN));
  view.scrollDOM.scrollBy(beyond(it.left, box.left + gutters, box.right), beyond(it.top, box.top, box.bottom));
  return true;
}

export const cursor = [
  StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (old, { docChanged, effects }) =>
      effects.find((it) => it.is(show))?.value ?? (docChanged ? Decoration.none : old),
    provide: (field) => EditorView.outerDecorations.from(field),
  }),
  EditorView.scrollHandler.of(follow),
];
