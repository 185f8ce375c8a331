// The list under the editor: what a check has found, and the error that a run has ended in.

import { element, part, prose } from "./dom";
import type { Editor } from "./editor";
import { place } from "./panes";
import { type Checked, type Diagnostic, isLanguage, LANGUAGES, type Language } from "./protocol";
import { explain, say } from "./words";

/** No more problems are listed. All have their marks in the text. */
const MAX_LISTED = 50;

export class Problems {
  readonly #editor: Editor;
  readonly #choose: (language: Language) => void;
  #found: Omit<Checked, "repaired"> = { problems: [], seeming: null };
  #failure: Diagnostic | undefined;

  constructor(editor: Editor, choose: (language: Language) => void) {
    [this.#editor, this.#choose] = [editor, choose];
  }

  set found(checked: Omit<Checked, "repaired">) {
    this.#found = checked;
    this.#draw();
  }

  set failure(error: Diagnostic | undefined) {
    if (error === this.#failure) return;
    this.#failure = error;
    this.#draw();
  }

  #row(it: Diagnostic): HTMLElement {
    const severity = it.isError ? "error" : "warning";
    const where = it.position ? [place(it.position, (at) => this.#editor.goTo(at))] : [];
    return element(
      "li",
      severity,
      ...where,
      element("b", "", say(severity)),
      element("span", "", ...prose(explain(it))),
    );
  }

  #offer(language: Language): HTMLElement {
    const button = element("button", "offer", say("switchTo", LANGUAGES[language]));
    button.onclick = () => this.#choose(language);
    return element("li", "", element("span", "", say("looksLike", LANGUAGES[language])), button);
  }

  #draw(): void {
    const [{ problems, seeming }, failure] = [this.#found, this.#failure];
    // A run reports an error at load too.
    const all = failure && !problems.some((it) => it.isError) ? [failure, ...problems] : problems;
    this.#editor.showProblems(all);
    const offers = isLanguage(seeming) ? [this.#offer(seeming)] : [];
    part("problems").replaceChildren(...offers, ...all.slice(0, MAX_LISTED).map((it) => this.#row(it)));
  }
}
