// The pane with the output. It keeps all the bytes of a run, and shows their end.

import { part } from "./dom";

/** So many bytes are shown while more may come, and so many once that is all. */
const SHOWN = { running: 1 << 13, ended: 1 << 16 };

export class Output {
  #chunks: Uint8Array<ArrayBuffer>[] = [];

  /** Shows a text that is not kept. */
  show(text: string, isCut: boolean): void {
    const pane = part("output");
    if (pane.textContent !== text) {
      pane.textContent = text;
      pane.scrollTop = pane.scrollHeight;
    }
    part("cut").hidden = !isCut;
  }

  clear(): void {
    this.#chunks = [];
    this.show("", false);
    part("save").hidden = true;
  }

  add(chunks: Uint8Array<ArrayBuffer>[]): void {
    for (const chunk of chunks) this.#chunks.push(chunk);
    part("save").hidden = false;
    this.#draw(SHOWN.running);
  }

  finish(): void {
    if (this.#chunks.length > 0) this.#draw(SHOWN.ended);
  }

  #draw(most: number): void {
    const tail = new Uint8Array(most);
    let [start, isCut] = [most, false];
    for (const chunk of this.#chunks.slice(-most - 1).reverse()) {
      const taken = Math.min(start, chunk.length);
      start -= taken;
      tail.set(chunk.subarray(chunk.length - taken), start);
      isCut = taken < chunk.length;
      if (isCut) break;
    }
    this.show(new TextDecoder("utf-8", { ignoreBOM: true }).decode(tail.subarray(start)), isCut);
  }

  save(): void {
    const href = URL.createObjectURL(new Blob(this.#chunks, { type: "application/octet-stream" }));
    Object.assign(document.createElement("a"), { href, download: "output.txt" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}
