// The editor, and what is drawn over its text: diagnostics, the cursor with its trail, and heat.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { lintKeymap, type Diagnostic as Squiggle, setDiagnostics } from "@codemirror/lint";
import { Compartment, EditorState, type Range, StateEffect, StateField, Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap, lineNumbers } from "@codemirror/view";
import { asBreakpoint, breakpoints, onGutter, setSpots, spots, toggle } from "./breakpoints";
import { level } from "./heat";
import { highlighting, language } from "./highlight";
import { locator } from "./positions";
import type { Breakpoint, Count, Diagnostic, Language, Position, State } from "./protocol";
import { explain, number, say } from "./words";

const show = StateEffect.define<DecorationSet>();
const overlay = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, { docChanged, effects }) =>
    effects.find((it) => it.is(show))?.value ?? (docChanged ? Decoration.none : old),
  provide: (field) => EditorView.outerDecorations.from(field),
});

/** So many commands of the trail have each shade. */
const PER_SHADE = 4;

export function arrow([right, down]: readonly [number, number]): string {
  return [..."⇇←·→⇉"][right + 2]?.replace("·", [..."⇈↑·↓⇊"][down + 2] ?? "") ?? "";
}

export interface Listener {
  edited(): void;
  breakpointsChanged(): void;
}

export class Editor {
  readonly #view: EditorView;
  readonly #language = new Compartment();
  readonly #words = new Compartment();

  constructor(parent: HTMLElement, listener: Listener) {
    const extensions = [
      this.#language.of([]),
      this.#words.of([]),
      breakpoints,
      lineNumbers({ domEventHandlers: onGutter }),
      history(),
      highlighting,
      overlay,
      // Ctrl-Enter is the page's. Tab is not taken, so it leaves the editor.
      keymap.of([...defaultKeymap.filter((it) => it.key !== "Mod-Enter"), ...historyKeymap, ...lintKeymap.slice(0, 1)]),
      EditorView.updateListener.of(({ docChanged, startState, state }) => {
        if (docChanged) listener.edited();
        else if (startState.field(spots) !== state.field(spots)) listener.breakpointsChanged();
      }),
    ];
    this.#view = new EditorView({ parent, state: EditorState.create({ extensions }) });
  }

  get source(): string {
    return this.#view.state.doc.toString();
  }

  /** Undo brings back what it replaces. */
  set source(text: string) {
    // A carriage return alone ends no line, unless they all do.
    const insert = Text.of(text.split(text.includes("\n") ? /\r?\n/ : "\r"));
    setSpots(this.#view, []);
    const changes = { from: 0, to: this.#view.state.doc.length, insert };
    this.#view.dispatch({ changes, selection: { anchor: 0 }, scrollIntoView: true });
  }

  set language(name: Language) {
    this.#view.dispatch({ effects: this.#language.reconfigure(language.of(name)) });
  }

  translate(): void {
    const label = EditorView.contentAttributes.of({ "aria-label": say("program"), tabindex: "0" });
    const phrases = EditorState.phrases.of({ Diagnostics: say("problems"), "No diagnostics": say("noProblems") });
    this.#view.dispatch({ effects: this.#words.reconfigure([label, phrases]) });
  }

  get breakpoints(): Breakpoint[] {
    const { state } = this.#view;
    return state.field(spots).map((it) => asBreakpoint(state.doc, it));
  }

  toggleBreakpoint(): void {
    toggle(this.#view, { offset: this.#view.state.selection.main.head, isLine: false });
  }

  goTo(position: Position): void {
    this.#view.dispatch({ selection: { anchor: locator(this.#view.state.doc)(position) }, scrollIntoView: true });
    this.#view.focus();
  }

  showProblems(all: Diagnostic[]): void {
    const { state } = this.#view;
    const [locate, isGrid] = [locator(state.doc), state.facet(language) === "aheui"];
    const squiggle = (it: Diagnostic): Squiggle => {
      const from = locate(it.position ?? [1, 1]);
      const word = (isGrid ? /^./u : /^\S+/).exec(state.sliceDoc(from, from + 64));
      return {
        from,
        to: from + (word?.[0].length ?? 0),
        severity: it.isError ? "error" : "warning",
        message: explain(it),
      };
    };
    this.#view.dispatch(setDiagnostics(state, all.map(squiggle)));
  }

  #draw(marks: [Position, number, Decoration][]): void {
    const locate = locator(this.#view.state.doc);
    const ranges = marks.flatMap(([[line, column], length, mark]): Range<Decoration>[] => {
      const [from, to] = [locate([line, column]), locate([line, column + length])];
      return from < to ? [mark.range(from, to)] : [];
    });
    this.#view.dispatch({ effects: show.of(Decoration.set(ranges, true)) });
  }

  clear(): void {
    if (this.#view.state.field(overlay).size > 0) this.#draw([]);
  }

  showCursor({ position, length, direction }: State, trail: Position[]): void {
    const cursor = Decoration.mark({
      class: "cursor",
      attributes: direction ? { "data-arrow": arrow(direction) } : {},
    });
    const marks = new Map<string, [Position, number, Decoration]>([[`${position}`, [position, length, cursor]]]);
    for (const [age, it] of trail.entries()) {
      const mark = Decoration.mark({ class: `trail-${Math.floor(age / PER_SHADE)}` });
      if (!marks.has(`${it}`)) marks.set(`${it}`, [it, 1, mark]);
    }
    this.#draw([...marks.values()]);
    // Only the editor scrolls, so that a phone's buttons stay under the finger.
    const [x, y] = [scrollX, scrollY];
    const offset = locator(this.#view.state.doc)(position);
    this.#view.dispatch({ effects: EditorView.scrollIntoView(offset, { xMargin: 40, yMargin: 40 }) });
    this.#view.requestMeasure({ read: () => requestAnimationFrame(() => scrollTo(x, y)) });
  }

  showHeat(commands: Count[], bounds: number[]): void {
    const mark = (count: number): Decoration =>
      Decoration.mark({ class: `heat-${level(bounds, count)}`, attributes: { title: `${number(count)}×` } });
    this.#draw(commands.map(([line, column, length, count]) => [[line, column], length, mark(count)]));
  }
}
