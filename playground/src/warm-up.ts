// A browser compiles each function of the engine when it is first called, and optimises it once it has run a while.
// All workers share that code. So one of them runs some programs while the page is read, to spare the first real run.

import { EXAMPLES } from "./examples";
import type { Program } from "./protocol";
import type { Runner } from "./runner";

/** For about so many milliseconds. */
const TIME = 1200;
const LIMITS = { maxMemory: 16 << 20, maxOutput: 1 << 18, seconds: 1, jit: true };

/** Each leaves a stack's top as it was, and most of them add to storage ㄴ. */
const PHRASES = [
  "빠밝따받라싼산다사",
  "빠발다빠따밤나마",
  "빠밣자싼산다사",
  "빠밞밝따파자빠따싼산다사",
  "빠빠파타밝다마",
  "빠밞밞따자밤따싼산다사",
];

/** Loops of many lengths, each just hot enough to be compiled. They have arithmetic, moves and output. */
function manyLoops(): Program {
  const rows = [2, 3, 60, 1, 24, 4, 90].map((length) => {
    const phrases = Array.from(
      { length },
      (_, at) =>
        `${at % 9 === 0 ? "" : `밝${"박다".repeat(at % 13)}다`}${PHRASES[(at * length + at) % PHRASES.length]}${at % 9 === 0 ? "" : `밝${"박다".repeat(at % 13)}타`}`,
    );
    const body = `${phrases.join("")}빠망밣밣따맣받반타타빠`;
    const gap = " ".repeat(body.length);
    return `아밞밞따밣따밤따아${body}우\n        오${gap}처우\n우${" ".repeat(9 + body.length)}머`;
  });
  return { language: "aheui", source: `바싼우\n우어어\n${rows.join("\n")}\n희`, input: "" };
}

export async function warmUp(runner: Runner): Promise<void> {
  const [end, loops] = [performance.now() + TIME, manyLoops()];
  for (const example of [EXAMPLES["fib_inf.ahhh"], EXAMPLES["factorial.aheui"], EXAMPLES["hello.hugo"]]) {
    await runner.ask("run", { ...example, ...LIMITS });
  }
  do await runner.ask("run", { ...loops, ...LIMITS });
  while (performance.now() < end);
}
