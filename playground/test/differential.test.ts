// Random programs against the models, with the back end for WebAssembly. `ESOJIT_PROGRAMS` sets how many there
// are for each language, and `ESOJIT_SEED` the first seed.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { Engine } from "../src/engine";
import { setting } from "./browser";

const module = new WebAssembly.Module(readFileSync(setting("ESOJIT_DIFFERENTIAL")));
const [first, count] = [Number(process.env.ESOJIT_SEED ?? 0), Number(process.env.ESOJIT_PROGRAMS ?? 150)];

/** The rewrites and the exits that the programs of each language must reach, in runs that generate code. */
const EXPECTED = {
  ahhh: "closed_loop seek scan unroll sink edge poll bounds",
  hugo: "closed_loop switch unfold computed",
  aheui: "pour scan join call pair depth overflow",
  aheuis: "edge",
  auld: "edge",
  hsamsniarb: "edge",
};

for (const [language, expected] of Object.entries(EXPECTED)) {
  test(language, () => {
    const [engine, reached] = [new Engine(module), new Set<string>()];
    for (let seed = first; seed < first + count; seed++) {
      try {
        for (const name of engine.ask({ language, seed }) as string[]) reached.add(name);
      } catch (cause) {
        throw new Error(`seed ${seed}: ${cause}`, { cause });
      }
    }
    assert.deepEqual(
      expected.split(" ").filter((it) => !reached.has(it)),
      [],
    );
  });
}
