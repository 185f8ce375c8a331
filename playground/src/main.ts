// Wires the page's controls to the editor and the session.

import { byId, part } from "./dom";
import { Editor, type Setting } from "./editor";
import { EXAMPLES } from "./examples";
import * as link from "./link";
import { Problems } from "./problems";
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
  setting,
  adopt: (it) => {
    [languages.value, input.value] = [it.language, it.input];
  },
});
const problems = new Problems(editor, (language) => {
  languages.value = language;
  changed();
});
const runner = new Runner();
const session = new Session(runner, editor, problems, program);
let checking: number | undefined;

function setting(): Setting {
  return { language: isLanguage(languages.value) ? languages.value : "aheui", input: input.value };
}

function program(): Program {
  return { ...setting(), source: editor.source };
}

/** A browser may deny storage, or have too little. */
function stored<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

/** Each entry of the browser's history keeps its program, so that Back and a reload lose nothing. */
function remember(hash = location.hash): void {
  stored(() => history.replaceState(JSON.stringify(program()), "", location.pathname + location.search + hash));
}

async function check(): Promise<void> {
  const now = program();
  if (document.body.ariaBusy === null) remember();
  const nothing = { problems: [], seeming: null, repaired: null };
  const [found] = now.source === "" ? [nothing] : await checker.ask("check", now);
  if (editor.source !== now.source) return;
  if (found.repaired === now.source.normalize("NFC")) editor.compose();
  else problems.found = found;
}

function checkSoon(): void {
  clearTimeout(checking);
  // A check that is given up has a later one, and a run reports a broken engine.
  checking = window.setTimeout(() => check().catch(() => {}), CHECK_DELAY);
}

function changed(): void {
  // The link is now of another program.
  if (location.hash !== "" && document.body.ariaBusy === null) remember("");
  editor.language = program().language;
  session.reset();
  checkSoon();
}

function load(it: Program): void {
  editor.load(it);
  session.reset();
  session.output.clear();
}

/** Shows the program of the history's entry, or else that of its link. */
async function arrive(): Promise<void> {
  const kept = stored(() => link.parse(history.state));
  if (kept === undefined && !link.isLink(location.hash)) return;
  document.body.ariaBusy = "true";
  try {
    load(kept ?? (await link.decode(location.hash)));
    // The editor's report of the change comes first.
    await Promise.resolve();
  } catch {
    session.notify(() => say("badLink"), true);
  }
  document.body.ariaBusy = null;
}

async function share(): Promise<void> {
  history.replaceState(null, "", await link.encode(program()));
  remember();
  try {
    await navigator.clipboard.writeText(location.href);
    session.notify(() => say("copied"));
  } catch {
    session.notify(() => say("linked"));
  }
}

async function open(chosen: File): Promise<void> {
  if (chosen.size > MAX_FILE_MIB << 20) return session.notify(() => say("largeFile", MAX_FILE_MIB), true);
  // A check would take the place of a request to the checker.
  const reader = new Runner();
  try {
    const file = new Uint8Array(await chosen.arrayBuffer());
    const [read] = await reader.ask("read", { name: chosen.name, file, language: program().language });
    if ("error" in read) session.notify(() => `${say("badFile")} ${locate(read.error)}`, true);
    else if (isLanguage(read.language)) load({ language: read.language, source: read.source, input: "" });
    else session.notify(() => say("otherForm"), true);
  } catch (error) {
    session.notify(() => `${say("badFile")} ${error}`, true);
  }
  reader.stop();
}

/** By the ids of their buttons, whose `aria-keyshortcuts` are their keys. */
const ACTIONS: Record<string, () => void> = {
  run: () => session.run("run"),
  heat: () => session.run("profile"),
  stop: () => session.stop(),
  reverse: () => session.move("reverse"),
  back: () => session.move(-1),
  step: () => session.move(1),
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
  const line = byId("line", HTMLTextAreaElement);
  part("more").onsubmit = (event) => {
    event.preventDefault();
    session.giveInput(`${line.value}\n`);
    line.value = "";
  };
  line.onkeydown = (event) => {
    if (event.key !== "Enter" || event.isComposing || event.shiftKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    line.form?.requestSubmit();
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
addEventListener("popstate", () => void arrive());
void arrive().then(() => {
  if (editor.source === "" && history.state === null && !link.isLink(location.hash)) load(EXAMPLES["hello.aheui"]);
});
// A real run takes its place.
warmUp(runner).catch(() => {});
