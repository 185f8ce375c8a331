// Colours the commands in view. Each character of an Aheui grid also becomes a cell of one width.

import type { Text } from "@codemirror/state";
import { Decoration, EditorView } from "@codemirror/view";
import type { Language } from "./protocol";
import { language, type Marks, marking, type Piece } from "./sight";

export type Kind = "flow" | "math" | "data" | "io" | "number" | "comment" | "plain";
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

/** Where the program starts in each text of AHHH. */
const starts = new WeakMap<Text, number>();

function startOf(doc: Text): number {
  const start = starts.get(doc) ?? doc.sliceString(0, MAX_PROLOGUE).indexOf("AHHH");
  starts.set(doc, start);
  return start;
}

function colour(out: Marks, { from, to, hidden }: Piece, { state }: EditorView): void {
  if (hidden > 0) return;
  const [name, line, text] = [state.facet(language), state.doc.lineAt(from), state.sliceDoc(from, to)];
  if (name === "aheui") {
    for (const { 0: cell, index } of text.matchAll(/./gsu)) {
      out.add(from + index, from + index + cell.length, mark(`cell is-${syllableKind(cell.codePointAt(0) ?? 0)}`));
    }
    return;
  }
  const rule = name === "ahhh" && line.to <= startOf(state.doc) ? COMMENT : ruleFor(name, line.text);
  for (const found of text.matchAll(rule)) {
    const kind = Object.entries(found.groups ?? {}).find((it) => it[1] !== undefined)?.[0];
    out.add(from + found.index, from + found.index + found[0].length, mark(`is-${kind}`));
  }
}

export const highlighting = [
  marking(EditorView.decorations, colour),
  EditorView.editorAttributes.compute([language], (state) => ({
    class: state.facet(language) === "aheui" ? "grid" : "",
  })),
];
