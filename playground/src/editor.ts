// The editor, with all that is drawn over its text.

import { defaultKeymap, history, historyKeymap, invertedEffects, isolateHistory } from "@codemirror/commands";
import { lintKeymap, type Diagnostic as Squiggle, setDiagnostics } from "@codemirror/lint";
import { Compartment, EditorState, StateEffect, Text, Transaction } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { asBreakpoint, breakpoints, onGutter, setSpots, spots, toggle } from "./breakpoints";
import { cursor, hideCursor, showCursor } from "./cursor";
import { type Heat, heatMap, showHeat } from "./heat";
import { highlighting } from "./highlight";
import { locator } from "./positions";
import type { Breakpoint, Diagnostic, Language, Position, Program, State } from "./protocol";
import { language, sighting } from "./sight";
import { explain, say } from "./words";

/** What belongs to a text, and is brought back with it. */
export type Setting = Omit<Program, "source">;

const replaced = StateEffect.define<Setting>();

export interface Listener {
  edited(): void;
  breakpointsChanged(): void;
  setting(): Setting;
  adopt(setting: Setting): void;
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
      invertedEffects.of(({ effects }) =>
        effects.some((it) => it.is(replaced)) ? [replaced.of(listener.setting())] : [],
      ),
      highlighting,
      heatMap,
      cursor,
      sighting,
      // A syllable that is being composed lies in the cell before it, which must then widen.
      EditorView.domEventObservers({
        compositionstart: () => parent.classList.add("composing"),
        compositionend: () => parent.classList.remove("composing"),
      }),
      // Ctrl-Enter is the page's. Tab is not taken, so it leaves the editor.
      keymap.of([...defaultKeymap.filter((it) => it.key !== "Mod-Enter"), ...historyKeymap, ...lintKeymap.slice(0, 1)]),
      EditorView.updateListener.of(({ docChanged, startState, state, transactions }) => {
        const setting = transactions.flatMap((it) => it.effects).findLast((it) => it.is(replaced));
        if (setting) listener.adopt(setting.value);
        if (docChanged || setting) listener.edited();
        else if (startState.field(spots) !== state.field(spots)) listener.breakpointsChanged();
      }),
    ];
    this.#view = new EditorView({ parent, state: EditorState.create({ extensions }) });
  }

  get source(): string {
    return this.#view.state.doc.toString();
  }

  /** Undo brings back the program that it replaces, if there was one. */
  load({ source, ...setting }: Program): void {
    const { length } = this.#view.state.doc;
    // A carriage return alone ends no line, unless they all do.
    const insert = Text.of(source.split(source.includes("\n") ? /\r?\n/ : "\r"));
    setSpots(this.#view, []);
    this.#view.dispatch({
      changes: { from: 0, to: length, insert },
      selection: { anchor: 0 },
      effects: [replaced.of(setting), EditorView.scrollIntoView(0)],
      annotations: [Transaction.addToHistory.of(length > 0), isolateHistory.of("full")],
    });
  }

  /** Composes each line's decomposed characters, so that its columns are the engine's. */
  compose(): void {
    const { doc } = this.#view.state;
    const changes = Array.from({ length: doc.lines }, (_, at) => doc.line(at + 1))
      .map(({ from, to, text }) => ({ from, to, text, insert: text.normalize("NFC") }))
      .filter((it) => it.insert !== it.text);
    this.#view.dispatch({ changes, annotations: Transaction.addToHistory.of(false) });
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

  clear(): void {
    this.#view.dispatch({ effects: [hideCursor, showHeat.of(null)] });
  }

  showCursor(state: State, trail: Position[]): void {
    showCursor(this.#view, state, trail);
  }

  showHeat(heat: Heat): void {
    this.#view.dispatch({ effects: showHeat.of(heat) });
  }
}
