// The engine's own memory, where every byte that it reserves is real.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { Engine } from "../src/engine";
import { setting } from "./browser";

const module = new WebAssembly.Module(readFileSync(`${setting("ESOJIT_SITE")}/esojit.wasm`));
const maxMemory = 64 << 20;

function run(language: string, source: string): [kind: string, bytes: number] {
  const engine = new Engine(module);
  const { end } = engine.ask({ op: "run", language, source, maxMemory }) as { end: { kind: string } };
  return [end.kind, engine.size];
}

test("storages that grow for ever take less than twice the limit", () => {
  const [, idle] = run("aheui", "희");
  for (const [language, source] of [
    ["aheui", "반"],
    ["aheui", "상반"],
    ["aheui", "반반싹반싼반싿반쌀반쌈"],
    ["ahhh", "AHHH HhhH HHHH hhhH HhhH hhhh"],
  ] as const) {
    const [kind, bytes] = run(language, source);
    assert.ok(kind === "memory" && maxMemory < bytes && bytes < idle + 2 * maxMemory, `${source}: ${kind}, ${bytes}`);
  }
});
