// Runs, profiles and steps through the program in the editor, and shows what comes of it.

import { byId, part, prose } from "./dom";
import type { Editor } from "./editor";
import { Heat } from "./heat";
import { Output } from "./output";
import * as panes from "./panes";
import type { Problems } from "./problems";
import type { End, Limits, Motion, Move, Moved, Printed, Program, State } from "./protocol";
import { type Runner, Stopped } from "./runner";
import { locate, number, say } from "./words";

const MAX_MEMORY_MIB = 256;
const MAX_OUTPUT_MIB = 16;
const PROFILE_SECONDS = 10;

/** A debugger is open in the last three. */
type Phase = "idle" | "running" | "moving" | "paused" | "waiting";
/** It is made again when the page's language changes. */
type Text = () => string;

function describe(end: End): string {
  switch (end.kind) {
    case "exit":
      return say("ended", end.status);
    case "error":
      return `${say("error")} ${locate(end.diagnostic)}`;
    case "memory":
      return say("tooMuchMemory", MAX_MEMORY_MIB);
    case "output":
      return say("tooMuchOutput", MAX_OUTPUT_MIB);
    default:
      return say("tooLong", PROFILE_SECONDS);
  }
}

/** A profile's time may run out. */
function isFailure(end: End | null): boolean {
  return end !== null && end.kind !== "exit" && end.kind !== "time";
}

export class Session {
  readonly output = new Output();
  readonly #runner: Runner;
  readonly #editor: Editor;
  readonly #problems: Problems;
  readonly #program: () => Program;
  #phase: Phase = "idle";
  #status: Text = () => say("ready");
  #isError = false;
  /** It follows the status, until that changes. */
  #notice: Text | undefined;
  #drawPane: (() => void) | undefined;
  /** The field for more input stays while the motion that asked for it lasts. */
  #isAsking = false;
  #state: State | undefined;
  /** What the debugger is to be told next. */
  #next: Move = {};
  #hasOldBreakpoints = false;

  constructor(runner: Runner, editor: Editor, problems: Problems, program: () => Program) {
    [this.#runner, this.#editor, this.#problems, this.#program] = [runner, editor, problems, program];
  }

  draw(): void {
    const isBusy = this.#phase === "running" || this.#phase === "moving";
    const status = part("status");
    // A screen reader is not told of every change during a run.
    status.ariaBusy = `${isBusy}`;
    status.replaceChildren(...prose(`${this.#status()} ${this.#notice?.() ?? ""}`.trim()));
    status.classList.toggle("error", this.#isError);
    document.body.dataset.phase = this.#phase;
    part("stop").ariaDisabled = `${this.#phase === "idle"}`;
    for (const id of ["back", "reverse"]) part(id).ariaDisabled = `${!this.#isOpen()}`;
    for (const id of ["step", "continue"]) part(id).ariaDisabled = `${this.#phase === "running"}`;
    part("continue-word").textContent = say(this.#phase === "moving" ? "pause" : "continue");
    this.#isAsking = this.#phase === "waiting" || (this.#isAsking && this.#phase === "moving");
    if (!this.#isAsking && part("more").contains(document.activeElement)) part("run").focus();
    part("more").hidden = !this.#isAsking;
    byId("input", HTMLTextAreaElement).readOnly = this.#isAsking;
    part("state-title").textContent = say(this.#drawPane ? "state" : "commands");
    if (this.#drawPane) this.#drawPane();
    else panes.showCommands(this.#program().language);
  }

  #tell(status: Text, isError: boolean, phase: Phase): void {
    [this.#status, this.#isError, this.#phase, this.#notice] = [status, isError, phase, undefined];
    this.draw();
  }

  #tellEnd(status: Text, end: End | null, phase: Phase): void {
    this.#problems.failure = end?.kind === "error" ? end.diagnostic : undefined;
    this.#tell(status, isFailure(end), phase);
  }

  /** Says something that is not of the run. It hides the status only if nothing is under way. */
  notify(notice: Text, isError = false): void {
    if (this.#phase === "idle") this.#tell(notice, isError, "idle");
    else this.#notice = notice;
    this.draw();
  }

  #isOpen(): boolean {
    return this.#phase !== "idle" && this.#phase !== "running";
  }

  #limits(): Limits {
    return {
      maxMemory: MAX_MEMORY_MIB << 20,
      maxOutput: MAX_OUTPUT_MIB << 20,
      jit: byId("jit", HTMLInputElement).checked,
    };
  }

  stop(): void {
    if (this.#phase !== "idle") this.reset(() => say("stopped"));
  }

  /** Ends whatever is under way. Its output stays. */
  reset(status: Text = () => say("ready")): void {
    if (this.#phase !== "idle") this.#runner.stop();
    [this.#state, this.#next, this.#drawPane] = [undefined, {}, undefined];
    this.output.finish();
    this.#editor.clear();
    this.#tellEnd(status, null, "idle");
  }

  readonly #print = (printed: Printed): void => this.output.add(printed);

  async #guarded(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof Stopped)) this.#tell(() => say("failed", String(error)), true, "idle");
    }
  }

  /** With breakpoints, or input that may be asked for, a run is the debugger's. */
  run(op: "run" | "profile"): void {
    this.reset();
    if (op === "run" && (this.#editor.breakpoints.length > 0 || byId("asks", HTMLInputElement).checked)) {
      this.move("continue");
      return;
    }
    this.output.clear();
    this.#tell(() => (op === "run" ? say("running") : say("profiling", PROFILE_SECONDS)), false, "running");
    const request = {
      ...this.#program(),
      ...this.#limits(),
      ...(op === "profile" ? { seconds: PROFILE_SECONDS } : {}),
    };
    void this.#guarded(async () => {
      const [answer, millis] = await this.#runner.ask(op, request, this.#print);
      this.output.finish();
      if ("commands" in answer && answer.commands) {
        const heat = new Heat(answer.commands);
        this.#editor.showHeat(heat);
        this.#drawPane = () => panes.showHeat(answer, heat.bounds, (it) => this.#editor.goTo(it));
      }
      const { end, regions } = answer;
      part("status").dataset.millis = `${millis}`;
      const time = (): string => say("took", number(Math.ceil(millis)), number(regions));
      this.#tellEnd(() => `${describe(end)} ${time()}`, end, "idle");
    });
  }

  breakpointsChanged(): void {
    this.#hasOldBreakpoints = true;
  }

  /** While a motion is under way, `continue` pauses it, and steps add up. A plain run is left alone. */
  move(motion: Motion): void {
    if (this.#phase === "moving") {
      const due = typeof this.#next.motion === "number" ? this.#next.motion : 0;
      this.#next.motion = motion === "continue" ? 0 : motion === "reverse" ? motion : due + motion;
    } else if (this.#isOpen() || (this.#phase === "idle" && (motion === 1 || motion === "continue"))) {
      // The first step shows the start.
      this.#next.motion = motion === 1 && !this.#isOpen() ? 0 : motion;
      void this.#guarded(() => this.#travel());
    }
  }

  /** Without a text, the input ends. */
  giveInput(text: string | undefined): void {
    if (!this.#isAsking) return;
    if (text === undefined) this.#next.endsInput = true;
    else this.#next.input = (this.#next.input ?? "") + text;
    if (this.#phase === "waiting") void this.#guarded(() => this.#travel());
  }

  #takeMove(): Move {
    const move = { ...this.#next, ...(this.#hasOldBreakpoints ? { breakpoints: this.#editor.breakpoints } : {}) };
    [this.#next, this.#hasOldBreakpoints] = [{}, false];
    return move;
  }

  async #travel(): Promise<void> {
    if (!this.#isOpen()) {
      this.#hasOldBreakpoints = true;
      const request = { ...this.#program(), ...this.#limits(), ...this.#takeMove() };
      this.reset();
      this.output.clear();
      this.#tell(() => say("running"), false, "moving");
      const endsInput = !byId("asks", HTMLInputElement).checked;
      if (!this.#show((await this.#runner.ask("open", { ...request, endsInput }, this.#print))[0])) return;
    }
    this.#phase = "moving";
    while (this.#show((await this.#runner.ask("go", this.#takeMove(), this.#print))[0]));
  }

  /** Returns whether to go on. */
  #show({ end, view }: Moved): boolean {
    if (view === undefined) {
      this.#tellEnd(() => (end ? describe(end) : ""), end, "idle");
      return false;
    }
    const [{ pause, state }, before] = [view, this.#state];
    const isFed = pause === "input" && (this.#next.input !== undefined || this.#next.endsInput === true);
    const goesOn = pause === "running" || isFed || this.#next.motion !== undefined;
    this.#state = state;
    this.#drawPane = () => panes.showState(state, pause === "running" ? undefined : before);
    this.output.truncate(view.written);
    if (!goesOn) this.output.finish();
    if (pause === "running") this.#editor.clear();
    else this.#editor.showCursor(state, view.trail);
    const idle = (): string => (view.accepted?.includes(false) ? ` ${say("idleBreakpoint")}` : "");
    const why = (): string => (end ? describe(end) : say(pause === "end" ? "paused" : pause));
    const phase = goesOn ? "moving" : pause === "input" ? "waiting" : "paused";
    this.#tellEnd(() => `${say("at", number(state.steps), state.position.join(":"))} ${why()}${idle()}`, end, phase);
    if (phase === "waiting") part("line").focus();
    return goesOn;
  }
}
