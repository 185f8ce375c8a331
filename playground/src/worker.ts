// Runs one engine. Its first message is the compiled module, and each later one a request.

import { Engine } from "./engine";
import type { Printed, Report, Stream } from "./protocol";

/** Output is passed on no more often than this, in milliseconds. */
const BATCH = 40;
/** Memory goes back to the system only with its worker. */
const SPENT_BYTES = 128 << 20;

let engine: Engine | undefined;
let waiting: Printed | undefined;
let lastSent = 0;

function report(message: Report): void {
  postMessage(message);
}

function print(stream: Stream, bytes: Uint8Array): void {
  waiting ??= { output: [], log: [] };
  waiting[stream].push(bytes.slice());
}

function pass(now: number): void {
  if (waiting !== undefined && now - lastSent >= BATCH) {
    report({ printed: waiting });
    [waiting, lastSent] = [undefined, performance.now()];
  }
}

self.onmessage = ({ data }: MessageEvent<object>): void => {
  try {
    if (engine === undefined) {
      engine = new Engine(data as WebAssembly.Module, { print, tick: pass });
      return;
    }
    const start = performance.now();
    const answer = engine.ask({ ...data });
    const millis = performance.now() - start;
    pass(Number.POSITIVE_INFINITY);
    report({ answer, millis, isSpent: engine.size > SPENT_BYTES });
  } catch (error) {
    pass(Number.POSITIVE_INFINITY);
    report({ failure: String(error) });
  }
};
