// Reads a user's file, in the encodings that the command line takes.

import { isLanguage, type Language } from "./protocol";

function languageOf(name: string): Language | undefined {
  const extension = /\.(\w+)$/.exec(name.replace(/\.txt$/i, ""))?.[1]?.toLowerCase();
  return extension === "hsam" ? "hsamsniarb" : isLanguage(extension) ? extension : undefined;
}

function decode(bytes: Uint8Array, language: Language | undefined): string {
  const marked = { "255,254": "utf-16le", "254,255": "utf-16be" }[`${bytes.subarray(0, 2)}`];
  for (const encoding of [marked ?? "utf-8", ...((language ?? "aheui") === "aheui" ? ["euc-kr"] : [])]) {
    try {
      return new TextDecoder(encoding, { fatal: true }).decode(bytes);
    } catch {
      // The next is tried.
    }
  }
  return new TextDecoder("windows-1252").decode(bytes);
}

/** Resolves to its text, and the language that its name gives. */
export async function readFile(file: File, most: number): Promise<[string, Language | undefined]> {
  if (file.size > most) throw new Error("too large");
  const language = languageOf(file.name);
  const text = decode(new Uint8Array(await file.arrayBuffer()), language);
  if (text.includes("\0")) throw new Error("no text");
  return [text, language];
}
