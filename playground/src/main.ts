// Wires the page's controls to the editor and the session.

import { byId, part } from "./dom";
import { Editor } from "./editor";
import { EXAMPLES } from "./examples";
import * as link from "./link";
import { showProblems } from "./panes";
import { isLanguage, LANGUAGES, type Program } from "./protocol";
import { Runner } from "./runner";
import { Session } from "./session";
import { warmUp } from "./warm-up";
import { locate, say, translate } from "./words";

/** How long after the last key the text is checked, in milliseconds. */
const CHECK_DELAY = 250;
const MAX_FILE_MIB = 16;

const checker = new Runner();
const languages = byId("language", HTMLSelectElement);
const input = byId("input", HTMLTextAreaElement);
const editor = new Editor(part("editor"), {
  // The editor takes no change while it reports one.
  edited: () => queueMicrotask(changed),
  breakpointsChanged: () => session.breakpointsChanged(),
});
const runner = new Runner();
const session = new Session(runner, editor, program);
let checking: number | undefined;

function program(): Program {
  return {
    language: isLanguage(languages.value) ? languages.value : "aheui",
    source: editor.source,
    input: input.value,
  };
}

/** A browser may deny storage, or have too little. */
function stored<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

async function check(): Promise<void> {
  const now = program();
  stored(() => sessionStorage.setItem("draft", JSON.stringify(now)));
  const [found] = now.source === "" ? [[]] : await checker.ask("check", now);
  if (editor.source !== now.source) return;
  editor.showProblems(found);
  showProblems(found, (it) => editor.goTo(it));
}

function checkSoon(): void {
  clearTimeout(checking);
  // A check that is given up has a later one, and a run reports a broken engine.
  checking = window.setTimeout(() => check().catch(() => {}), CHECK_DELAY);
}

function changed(): void {
  // The link is now of another program, and a reload must not bring that back.
  if (location.hash !== "") history.replaceState(null, "", location.pathname + location.search);
  editor.language = program().language;
  session.reset();
  checkSoon();
}

function load(it: Program): void {
  [languages.value, input.value, editor.source] = [it.language, it.input, it.source];
  session.reset();
  session.output.clear();
}

async function follow(hash: string): Promise<void> {
  if (!link.isLink(hash)) return;
  document.body.ariaBusy = "true";
  try {
    load(await link.decode(hash));
    await Promise.resolve();
    history.replaceState(null, "", hash);
  } catch {
    session.tell(() => say("badLink"), true);
  }
  document.body.ariaBusy = null;
}

async function share(): Promise<void> {
  history.replaceState(null, "", await link.encode(program()));
  try {
    await navigator.clipboard.writeText(location.href);
    session.tell(() => say("copied"));
  } catch {
    session.tell(() => say("linked"));
  }
}

async function open(chosen: File): Promise<void> {
  if (chosen.size > MAX_FILE_MIB << 20) return session.tell(() => say("largeFile", MAX_FILE_MIB), true);
  // A check would take the place of a request to the checker.
  const reader = new Runner();
  try {
    const file = new Uint8Array(await chosen.arrayBuffer());
    const [read] = await reader.ask("read", { name: chosen.name, file, language: program().language });
    if ("error" in read) session.tell(() => `${say("badFile")} ${locate(read.error)}`, true);
    else if (isLanguage(read.language)) load({ language: read.language, source: read.source, input: "" });
    else session.tell(() => say("otherForm"), true);
  } catch (error) {
    session.tell(() => `${say("badFile")} ${error}`, true);
  }
  reader.stop();
}

/** By the ids of their buttons, whose `aria-keyshortcuts` are their keys. */
const ACTIONS: Record<string, () => void> = {
  run: () => session.run("run"),
  heat: () => session.run("profile"),
  stop: () => session.stop(),
  reverse: () => session.move("reverse"),
  back: () => session.move("back"),
  step: () => session.move("step"),
  continue: () => session.move("continue"),
  toggle: () => editor.toggleBreakpoint(),
  share: () => void share(),
  open: () => part("file").click(),
  save: () => session.output.save(),
  "end-input": () => session.giveInput(undefined),
};

function wireActions(): void {
  for (const [id, act] of Object.entries(ACTIONS)) part(id).onclick = act;
  addEventListener("keydown", (event) => {
    const held = `${event.ctrlKey || event.metaKey ? "Control+" : ""}${event.shiftKey ? "Shift+" : ""}`;
    const id = Object.keys(ACTIONS).find((it) => part(it).getAttribute("aria-keyshortcuts") === held + event.key);
    if (id === undefined || event.isComposing || event.altKey) return;
    event.preventDefault();
    part(id).click();
  });
  part("more").onsubmit = (event) => {
    const line = byId("line", HTMLInputElement);
    event.preventDefault();
    session.giveInput(`${line.value}\n`);
    line.value = "";
  };
  const file = byId("file", HTMLInputElement);
  file.onchange = () => {
    if (file.files?.[0]) void open(file.files[0]);
    file.value = "";
  };
}

function wireChoices(): void {
  languages.append(...Object.entries(LANGUAGES).map(([name, title]) => new Option(title, name)));
  languages.onchange = changed;
  input.oninput = changed;
  const examples = byId("examples", HTMLSelectElement);
  examples.append(...Object.keys(EXAMPLES).map((name) => new Option(name)));
  examples.onchange = () => {
    if (examples.value !== "") load(EXAMPLES[examples.value as keyof typeof EXAMPLES]);
  };
  // So that the same one can be chosen again. Arrow keys go through the list until then.
  examples.onblur = () => {
    examples.value = "";
  };
}

/** Has a choice take effect now and whenever it changes, and remembers it. */
function wireSetting(id: string, usual: string, apply: (value: string) => void): void {
  const choice = byId(id, HTMLSelectElement);
  choice.value = stored(() => localStorage.getItem(`esojit-${id}`)) ?? usual;
  choice.value ||= usual;
  choice.onchange = () => {
    stored(() => localStorage.setItem(`esojit-${id}`, choice.value));
    apply(choice.value);
  };
  apply(choice.value);
}

wireActions();
wireChoices();
wireSetting("theme", "light dark", (value) => {
  document.documentElement.style.colorScheme = value;
});
wireSetting("locale", navigator.language.startsWith("ko") ? "ko" : "en", (value) => {
  translate(value);
  editor.translate();
  session.draw();
  checkSoon();
});
addEventListener("hashchange", () => void follow(location.hash));
load(stored(() => link.parse(sessionStorage.getItem("draft") ?? "")) ?? EXAMPLES["hello.aheui"]);
void follow(location.hash);
// A real run takes its place.
warmUp(runner).catch(() => {});
