// A worker as the page sees it: one request at a time, which can be given up.

import type { Operations, Printed, Report } from "./protocol";

/** What a request is rejected with when it has been given up. */
export class Stopped extends Error {}

let compiled: Promise<WebAssembly.Module> | undefined;

/** All workers share it. If it cannot be had, the next request tries again. */
function engine(): Promise<WebAssembly.Module> {
  compiled ??= fetch("esojit.wasm")
    .then(async (response) => {
      if (!response.ok) throw new Error(`esojit.wasm: ${response.status} ${response.statusText}`);
      return WebAssembly.compile(await response.arrayBuffer());
    })
    .catch((error: unknown) => {
      compiled = undefined;
      throw error;
    });
  return compiled;
}

export class Runner {
  #worker: Promise<Worker> | undefined;
  #giveUp: (() => void) | undefined;

  #start(): Promise<Worker> {
    this.#worker ??= engine().then((module) => {
      const worker = new Worker("worker.js");
      worker.postMessage(module);
      return worker;
    });
    return this.#worker;
  }

  /** Gives up any request that is under way, and all that the engine holds. */
  stop(): void {
    this.#giveUp?.();
    this.#worker?.then(
      (worker) => worker.terminate(),
      () => {},
    );
    [this.#worker, this.#giveUp] = [undefined, undefined];
  }

  /** Resolves to the answer, and the milliseconds that it took. A request that is under way is given up. */
  ask<Op extends keyof Operations>(
    op: Op,
    request: Operations[Op][0],
    onPrinted?: (printed: Printed) => void,
  ): Promise<[Operations[Op][1], number]> {
    if (this.#giveUp) this.stop();
    return new Promise((resolve, reject) => {
      const giveUp = (): void => reject(new Stopped());
      const whileWanted =
        <T>(act: (value: T) => void) =>
        (value: T): void => {
          if (this.#giveUp === giveUp) act(value);
        };
      const fail = whileWanted((error: unknown) => {
        reject(error);
        this.stop();
      });
      const take = whileWanted(({ data }: MessageEvent<Report>) => {
        if ("printed" in data) return onPrinted?.(data.printed);
        if ("failure" in data) return fail(new Error(data.failure));
        this.#giveUp = undefined;
        if (data.isSpent && op !== "open" && op !== "go") this.stop();
        resolve([data.answer as Operations[Op][1], data.millis]);
      });
      const send = whileWanted((worker: Worker) => {
        worker.onmessage = take;
        worker.onerror = (event) => fail(new Error(event.message));
        worker.postMessage({ op, ...request });
      });
      this.#giveUp = giveUp;
      this.#start().then(send, fail);
    });
  }
}
