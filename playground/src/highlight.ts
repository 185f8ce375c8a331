// Colours the commands in view. Each character of an Aheui grid also becomes a cell of one width.

import { Facet, RangeSetBuilder, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, ViewPlugin, type ViewUpdate } from "@codemirror/view";
import type { Language } from "./protocol";

export const language = Facet.define<Language, Language>({ combine: (all) => all[0] ?? "aheui" });

type Kind = "flow" | "math" | "data" | "io" | "number" | "comment" | "plain";
/** Groups of a pattern are named by the kind of what they match. */
type Rule = RegExp;

/** By a syllable's initial. */
const INITIALS: Kind[] = [..."ㄱㄲㄴㄷㄸㄹㅁㅂㅃㅅㅆㅇㅈㅉㅊㅋㅌㅍㅎ"].map((initial) => {
  if ("ㄴㄷㄸㄹㅈㅌ".includes(initial)) return "math";
  if ("ㅁㅃㅅㅆㅍ".includes(initial)) return "data";
  if ("ㅊㅎ".includes(initial)) return "flow";
  return initial === "ㅂ" ? "number" : "plain";
});

function syllableKind(code: number): Kind {
  const index = code - 0xac00;
  const kind = INITIALS[Math.floor(index / 588)] ?? "comment";
  const isStream = [6, 7].includes(Math.floor(index / 588)) && [21, 27].includes(index % 28);
  return isStream ? "io" : kind;
}

const COMMENT: Rule = /(?<comment>.+)/gu;
const AHHH: Rule =
  /(?<flow>AHHH|HHHH|hhhh)|(?<io>hhHH|hhh!|Hhhh|HhHH)|(?<data>hhhH|hhHh|hH[hH]{2})|(?<math>H[hH]{3})|(?<comment>[^AhH\s]+|\S)/gu;
const HUGO: Rule = /(?<flow>^\s*\d+)|(?<number>\d+)|(?<math>[-+=])|(?<data>[&$])|(?<io>[,.])/gu;
const AULD: Rule =
  /^\s*(?:(?<math>And|We['’]ll)|(?<flow>We|But|Should,? auld,? acquaintance,? be,? forgot)|(?<data>Happy|Frae|Frea)|(?<io>(?:Sin|For),? auld,? lang,? syne|Kevlin))|(?<number>[,.!;?]$)/giu;
const HSAMSNIARB: Rule = /(?<math>[-+s]+)|(?<io>w+)|(?<comment>[^-+sw]+)/gu;

/** No more of a text is searched for the word that starts an AHHH program. */
const MAX_PROLOGUE = 1 << 16;

function ruleFor(name: Language, line: string): Rule {
  if (name === "hugo") return /^\s*\d+(\s|$)/.test(line) ? HUGO : COMMENT;
  return name === "ahhh" ? AHHH : name === "auld" ? AULD : HSAMSNIARB;
}

const marks = new Map<string, Decoration>();

function mark(classes: string): Decoration {
  const made = marks.get(classes) ?? Decoration.mark({ class: classes });
  marks.set(classes, made);
  return made;
}

function addLines(out: RangeSetBuilder<Decoration>, doc: Text, name: Language, from: number, to: number): void {
  const start = name === "ahhh" ? doc.sliceString(0, MAX_PROLOGUE).indexOf("AHHH") : 0;
  for (let at = from; at < to; at = doc.lineAt(at).to + 1) {
    const line = doc.lineAt(at);
    const rule = line.to <= start ? COMMENT : ruleFor(name, line.text);
    for (const found of doc.sliceString(at, Math.min(to, line.to)).matchAll(rule)) {
      const kind = Object.entries(found.groups ?? {}).find(([, text]) => text !== undefined)?.[0];
      out.add(at + found.index, at + found.index + found[0].length, mark(`is-${kind}`));
    }
  }
}

function decorate({ state, visibleRanges }: EditorView): DecorationSet {
  const [out, name] = [new RangeSetBuilder<Decoration>(), state.facet(language)];
  for (const { from, to } of visibleRanges) {
    if (name !== "aheui") {
      addLines(out, state.doc, name, from, to);
      continue;
    }
    for (const { 0: cell, index } of state.sliceDoc(from, to).matchAll(/[^\n]/gu)) {
      out.add(from + index, from + index + cell.length, mark(`cell is-${syllableKind(cell.codePointAt(0) ?? 0)}`));
    }
  }
  return out.finish();
}

class Highlighter {
  decorations: DecorationSet;

  constructor(view: EditorView) {
    this.decorations = decorate(view);
  }

  update({ docChanged, viewportChanged, startState, state, view }: ViewUpdate): void {
    if (docChanged || viewportChanged || startState.facet(language) !== state.facet(language)) {
      this.decorations = decorate(view);
    }
  }
}

export const highlighting = [
  ViewPlugin.fromClass(Highlighter, { decorations: (it) => it.decorations }),
  EditorView.editorAttributes.compute([language], (state) => ({
    class: state.facet(language) === "aheui" ? "grid" : "",
  })),
];
