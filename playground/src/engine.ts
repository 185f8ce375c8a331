// Hosts esojit's module, in a worker or under Node, and links the modules that it generates.

import type { Stream } from "./protocol";

interface Exports {
  memory: WebAssembly.Memory;
  __indirect_function_table: WebAssembly.Table;
  reserve(length: number): number;
  serve(): void;
}

export interface Listener {
  /** Takes what the program prints. The bytes last only for the call. */
  print?(stream: Stream, bytes: Uint8Array): void;
  /** Is called every few milliseconds while a program runs. */
  tick?(now: number): void;
}

/** `Channel` of `engine/src/host.rs`. */
const CHANNELS = ["answer", "output", "log", "panic"] as const;

export class Engine {
  readonly #exports: Exports;
  /** Places in the table whose functions have gone. */
  readonly #free: number[] = [];
  #message = "";

  constructor(module: WebAssembly.Module, listener: Listener = {}) {
    const esojit = {
      now: (): number => {
        const now = performance.now();
        listener.tick?.(now);
        return now;
      },
      receive: (channel: number, at: number, length: number): void => {
        const name = CHANNELS[channel];
        if (name === "output" || name === "log") listener.print?.(name, this.#bytes(at, length));
        else this.#message = new TextDecoder().decode(this.#bytes(at, length));
        if (name === "panic") throw new Error(this.#message);
      },
      install: (at: number, length: number): number => this.#install(this.#bytes(at, length)),
      release: (index: number): void => {
        this.#exports.__indirect_function_table.set(index, null);
        this.#free.push(index);
      },
    };
    this.#exports = new WebAssembly.Instance(module, { esojit }).exports as unknown as Exports;
  }

  /** The size of its memory, which never shrinks. */
  get size(): number {
    return this.#exports.memory.buffer.byteLength;
  }

  /** Once this has thrown, the engine is of no more use. */
  ask({ file = new Uint8Array(), ...request }: { file?: Uint8Array; [key: string]: unknown }): unknown {
    const json = new TextEncoder().encode(JSON.stringify(request));
    const length = json.length + file.length;
    const room = this.#bytes(this.#exports.reserve(length), length);
    room.set(json);
    room.set(file, json.length);
    this.#exports.serve();
    return JSON.parse(this.#message);
  }

  #bytes(at: number, length: number): Uint8Array<ArrayBuffer> {
    return new Uint8Array(this.#exports.memory.buffer, at >>> 0, length >>> 0);
  }

  #install(bytes: Uint8Array<ArrayBuffer>): number {
    const { memory, __indirect_function_table: table } = this.#exports;
    try {
      const { run } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { env: { memory, table } }).exports;
      const index = this.#free.pop() ?? table.grow(1);
      table.set(index, run);
      return index;
    } catch (error) {
      // The region stays in the interpreter.
      console.warn(error);
      return 0;
    }
  }
}
