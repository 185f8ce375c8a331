// Times programs in the page against the command line. A program's input is the file of its name plus `.in`.

import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { basename, extname } from "node:path";
import { isLanguage } from "../src/protocol";
import { linkTo, setting, start } from "./browser";

const ROUNDS = 5;

console.log("| Program | Command line | First run in the page | Ratio | Best run | Ratio |\n|---|--:|--:|--:|--:|--:|");
for (const path of process.argv.slice(2)) {
  const language = extname(path).slice(1);
  if (!isLanguage(language)) throw new Error(`${path} is in none of the page's languages`);
  const input = existsSync(`${path}.in`) ? readFileSync(`${path}.in`, "utf8") : "";
  // A browser of its own, so that the first run finds nothing compiled.
  const site = await start();
  const page = await site.open(await linkTo(language, readFileSync(path, "utf8"), input));
  await page.waitForTimeout(3000);
  const [native, web]: [number[], number[]] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    await page.click("#run");
    await page.locator("#status", { hasText: "Ended" }).waitFor();
    web.push(Number(await page.getAttribute("#status", "data-millis")));
    await page.waitForTimeout(500);
    const before = performance.now();
    spawnSync(setting("ESOJIT"), [path], { input, stdio: ["pipe", "ignore", "ignore"] });
    native.push(performance.now() - before);
  }
  await site.close();

  const best = Math.min(...native);
  const cells = [web[0] ?? 0, Math.min(...web)].map((it) => `${it.toFixed(0)} ms | ${(it / best).toFixed(2)}`);
  console.log(`| \`${basename(path)}\` | ${best.toFixed(0)} ms | ${cells.join(" | ")} |`);
}
