// A program in a link's fragment, which a browser sends to no server: `#1.` and then the JSON of its language,
// source and input, deflated, in URL-safe base 64.

import { isLanguage, type Program } from "./protocol";

const VERSION = "#1.";
/** A link that would inflate to more is refused. */
const MAX_BYTES = 32 << 20;

export function isLink(hash: string): boolean {
  return /^#\d+\./.test(hash);
}

export async function encode({ language, source, input }: Program): Promise<string> {
  const stream = new Blob([JSON.stringify({ language, source, input })]).stream();
  const packed = await new Response(stream.pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const digits = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  return VERSION + digits.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export function parse(json: string): Program {
  const { language, source, input } = JSON.parse(json) as Record<string, unknown>;
  if (!isLanguage(language) || typeof source !== "string" || typeof input !== "string") {
    throw new Error("no program");
  }
  return { language, source, input };
}

/** Rejects whatever `encode` cannot have made. */
export async function decode(hash: string): Promise<Program> {
  if (!hash.startsWith(VERSION)) throw new Error("a later version");
  const digits = hash.slice(VERSION.length).replaceAll("-", "+").replaceAll("_", "/");
  const packed = Uint8Array.from(atob(digits), (it) => it.charCodeAt(0));
  // The inflater gets a little at a time, since it makes all of a chunk's output at once.
  let [sent, size] = [0, 0];
  const pieces = new ReadableStream<Uint8Array<ArrayBuffer>>({
    pull: (out) => {
      if (sent >= packed.length) return out.close();
      out.enqueue(packed.subarray(sent, sent + 1024));
      sent += 1024;
    },
  });
  const bounded = new TransformStream<Uint8Array, Uint8Array>({
    transform: (chunk, out) => {
      size += chunk.length;
      if (size > MAX_BYTES) throw new Error("too large");
      out.enqueue(chunk);
    },
  });
  return parse(await new Response(pieces.pipeThrough(new DecompressionStream("deflate")).pipeThrough(bounded)).text());
}
