// Runs, profiles and steps through the program in the editor, and shows what comes of it.

import { byId, part } from "./dom";
import type { Editor } from "./editor";
import { scale } from "./heat";
import { Output } from "./output";
import * as panes from "./panes";
import type { End, Limits, Motion, Move, Moved, Program, State } from "./protocol";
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

export class Session {
  readonly output = new Output();
  readonly #runner: Runner;
  readonly #editor: Editor;
  readonly #program: () => Program;
  #phase: Phase = "idle";
  #status: Text = () => say("ready");
  #isError = false;
  #drawPane = panes.showNothing;
  #state: State | undefined;
  /** What the debugger is to be told next. */
  #next: Move = {};
  #hasOldBreakpoints = false;

  constructor(runner: Runner, editor: Editor, program: () => Program) {
    [this.#runner, this.#editor, this.#program] = [runner, editor, program];
  }

  draw(): void {
    const isBusy = this.#phase === "running" || this.#phase === "moving";
    const status = part("status");
    // A screen reader is not told of every change during a run.
    status.ariaBusy = `${isBusy}`;
    status.textContent = this.#status();
    status.classList.toggle("error", this.#isError);
    document.body.dataset.phase = this.#phase;
    part("stop").ariaDisabled = `${this.#phase === "idle"}`;
    for (const id of ["back", "reverse"]) part(id).ariaDisabled = `${!this.#isOpen()}`;
    part("continue-word").textContent = say(this.#phase === "moving" ? "pause" : "continue");
    part("more").hidden = this.#phase !== "waiting";
    this.#drawPane();
  }

  tell(status: Text, isError = false, phase = this.#phase): void {
    [this.#status, this.#isError, this.#phase] = [status, isError, phase];
    this.draw();
  }

  #isOpen(): boolean {
    return this.#phase !== "idle" && this.#phase !== "running";
  }

  #limits(): Limits {
    return { maxMemory: MAX_MEMORY_MIB << 20, jit: byId("jit", HTMLInputElement).checked };
  }

  stop(): void {
    if (this.#phase !== "idle") this.reset(() => say("stopped"));
  }

  /** Ends whatever is under way. Its output stays. */
  reset(status: Text = () => say("ready")): void {
    if (this.#phase !== "idle") this.#runner.stop();
    [this.#state, this.#next, this.#drawPane] = [undefined, {}, panes.showNothing];
    this.output.finish();
    this.#editor.clear();
    this.tell(status, false, "idle");
  }

  async #guarded(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof Stopped)) this.tell(() => say("failed", String(error)), true, "idle");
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
    this.tell(() => say("running"), false, "running");
    const limits = { ...this.#limits(), maxOutput: MAX_OUTPUT_MIB << 20 };
    const request = { ...this.#program(), ...limits, ...(op === "profile" ? { seconds: PROFILE_SECONDS } : {}) };
    void this.#guarded(async () => {
      const [answer, millis] = await this.#runner.ask(op, request, (it) => this.output.add(it));
      this.output.finish();
      if ("commands" in answer && answer.commands) {
        const bounds = scale(answer.commands);
        this.#editor.showHeat(answer.commands, bounds);
        this.#drawPane = () => panes.showHeat(answer, bounds, (it) => this.#editor.goTo(it));
      }
      const { end, regions } = answer;
      part("status").dataset.millis = `${millis}`;
      const time = (): string => say("took", number(Math.ceil(millis)), number(regions));
      this.tell(() => `${describe(end)} ${time()}`, end.kind !== "exit", "idle");
    });
  }

  breakpointsChanged(): void {
    this.#hasOldBreakpoints = true;
  }

  /** While a motion is under way, `continue` pauses it. */
  move(motion: Motion): void {
    if (this.#phase === "moving") {
      const isPause = motion === "continue";
      this.#next.motion = isPause ? "stay" : motion;
    } else if (this.#isOpen() || motion === "step" || motion === "continue") {
      // The first step shows the start.
      this.#next.motion = motion === "step" && !this.#isOpen() ? "stay" : motion;
      void this.#guarded(() => this.#travel());
    }
  }

  /** Without a text, the input ends. */
  giveInput(text: string | undefined): void {
    if (this.#phase !== "waiting") return;
    this.#next = text === undefined ? { endsInput: true } : { input: text };
    void this.#guarded(() => this.#travel());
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
      this.tell(() => say("running"), false, "moving");
      const endsInput = !byId("asks", HTMLInputElement).checked;
      if (!this.#show((await this.#runner.ask("open", { ...request, endsInput }))[0])) return;
    }
    this.#phase = "moving";
    while (this.#show((await this.#runner.ask("go", this.#takeMove()))[0]));
  }

  /** Returns whether to go on. */
  #show({ end, view }: Moved): boolean {
    const isError = end !== null && end.kind !== "exit";
    if (view === undefined) {
      this.tell(() => (end ? describe(end) : ""), true, "idle");
      return false;
    }
    const [{ pause, state }, before] = [view, this.#state];
    const goesOn = pause === "running" || this.#next.motion !== undefined;
    this.#state = state;
    this.#drawPane = () => panes.showState(state, pause === "running" ? undefined : before);
    this.output.show(view.output, view.isCut);
    if (pause === "running") this.#editor.clear();
    else this.#editor.showCursor(state, view.trail);
    const idle = (): string => (view.accepted?.includes(false) ? ` ${say("idleBreakpoint")}` : "");
    const why = (): string => (end ? describe(end) : say(pause === "end" ? "paused" : pause));
    const phase = goesOn ? "moving" : pause === "input" ? "waiting" : "paused";
    this.tell(() => `${say("at", number(state.steps), state.position.join(":"))} ${why()}${idle()}`, isError, phase);
    if (phase === "waiting") part("line").focus();
    return goesOn;
  }
}
