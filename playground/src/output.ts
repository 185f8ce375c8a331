// The pane with the output and the log. It keeps all the bytes of a run, and shows their ends.

import { part } from "./dom";
import type { Printed, Stream } from "./protocol";

/** So many bytes are shown while more may come, and so many once that is all. */
const SHOWN = { running: 1 << 13, ended: 1 << 16 };

/** The last bytes as text, and whether there are more. */
function tail(chunks: Uint8Array[], most: number): [string, boolean] {
  const bytes = new Uint8Array(most);
  let [start, isCut] = [most, false];
  for (const chunk of chunks.slice(-most - 1).reverse()) {
    const taken = Math.min(start, chunk.length);
    start -= taken;
    bytes.set(chunk.subarray(chunk.length - taken), start);
    isCut = taken < chunk.length;
    if (isCut) break;
  }
  // The cut may have gone through a character.
  for (let left = 3; isCut && left > 0 && (bytes[start] ?? 0) >> 6 === 2; left--) start++;
  return [new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes.subarray(start)), isCut];
}

function write(stream: Stream, text: string): void {
  const pane = part(stream);
  if (pane.textContent !== text) {
    pane.textContent = text;
    pane.scrollTop = pane.scrollHeight;
  }
}

export class Output {
  #kept: Printed = { output: [], log: [] };

  clear(): void {
    this.#kept = { output: [], log: [] };
    this.finish();
  }

  add(printed: Printed): void {
    for (const stream of ["output", "log"] as const) {
      for (const chunk of printed[stream]) this.#kept[stream].push(chunk);
    }
    this.#draw(SHOWN.running);
  }

  /** Takes back all the output after so many bytes. */
  truncate(length: number): void {
    const { output } = this.#kept;
    for (let excess = output.reduce((sum, it) => sum + it.length, -length); excess > 0; ) {
      const last = output.pop() ?? new Uint8Array(excess);
      if (last.length > excess) output.push(last.subarray(0, -excess));
      excess -= last.length;
    }
  }

  finish(): void {
    this.#draw(SHOWN.ended);
  }

  #draw(most: number): void {
    const { output, log } = this.#kept;
    part("save").hidden = output.length === 0;
    part("log-head").hidden = part("log").hidden = log.length === 0;
    const [[text, isCut], [logged, isLogCut]] = [tail(output, most), tail(log, most)];
    write("output", text);
    part("cut").hidden = !isCut;
    write("log", isLogCut ? `…${logged}` : logged);
  }

  save(): void {
    const href = URL.createObjectURL(new Blob(this.#kept.output, { type: "application/octet-stream" }));
    Object.assign(document.createElement("a"), { href, download: "output.txt" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}
