// The page in Chromium. It leaves screenshots in $ESOJIT_SCREENSHOTS.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, afterEach, before, test } from "node:test";
import { deflateSync } from "node:zlib";
import type { Page } from "playwright-core";
import { EXAMPLES } from "../src/examples";
import { linkTo, type Site, setting, start } from "./browser";

let site: Site;
before(async () => {
  site = await start();
});
after(() => site.close());
afterEach(() => assert.deepEqual(site.complaints.splice(0), []));

const SPINNING = "0 33 . 1 +\n1 1 & 1 & + 1 + 1 $";

async function says(page: Page, text: string | RegExp, id = "status"): Promise<void> {
  await page.locator(`#${id}`, { hasText: text }).waitFor();
}

async function press(page: Page, id: string, status: string | RegExp): Promise<void> {
  await page.click(`#${id}`);
  await says(page, status);
}

test("an example of each language runs", async () => {
  const page = await site.open();
  for (const [name, output] of [
    ["hello.aheui", /^Hello/],
    ["hello.ahhh", /^Hello/],
    ["cat.hugo", /^안녕, world\n$/],
    ["alphabet.auld", /^ABC.*XYZ\n$/],
    ["squares.hsam", /^(\d+\n)+$/],
    ["factorial.aheui", /\d{50}/],
  ] as const) {
    await page.selectOption("#examples", name);
    await says(page, "Ready");
    await press(page, "run", "Ended with status 0");
    assert.match(`${await page.textContent("#output")}`, output);
  }
});

test("hot loops become modules, unless the JIT is off", async () => {
  const page = await site.open(await linkTo("aheui", EXAMPLES["collatz.aheui"].source));
  await press(page, "run", /Parts compiled: [1-9]/);
  await says(page, "10753840", "output");
  await page.uncheck("#jit");
  await press(page, "run", "Parts compiled: 0");
  await says(page, "10753840", "output");
});

test("an endless program leaves the page alive, and its output stays", async () => {
  const page = await site.open(await linkTo("hugo", SPINNING));
  await page.click("#run");
  await says(page, "!", "output");
  await press(page, "stop", "Stopped");
  await says(page, "!", "output");
  await press(page, "continue", /Step [\d,]{9}/);
  await press(page, "continue", "Paused");
});

test("output and memory are bounded", async () => {
  const page = await site.open(await linkTo("hugo", "0 97 ."));
  await press(page, "run", "Stopped after 16 MiB");
  assert.equal((await page.textContent("#output"))?.length, 1 << 16);
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
  assert.equal(readFileSync(await download.path()).length, 16 << 20);
  for (const [language, source] of [
    ["aheui", "밝"],
    ["ahhh", "AHHH HhhH HHHH hhhH HhhH hhhh"],
  ] as const) {
    await press(await site.open(await linkTo(language, source)), "run", "needs more than 256 MiB");
  }
});

test("programs, their output and links stay text", async () => {
  const markup = "<img src=x onerror=alert(1)></pre><script>alert(1)</script>";
  const page = await site.open(await linkTo("hugo", `${markup}\n${EXAMPLES["cat.hugo"].source}`, markup));
  await press(page, "run", "Ended");
  assert.equal(await page.textContent("#output"), markup);
  await page.keyboard.press("F8");
  await says(page, "Step 0");
  await page.fill(".cm-content", `0 ${markup}`);
  await says(page, "<img", "problems");
  assert.equal(await page.locator("main img[src], main script").count(), 0);
});

test("a link carries the program, and a bad one is refused", async () => {
  const page = await site.open();
  await page.selectOption("#examples", "cat.hugo");
  await page.fill("#input", "가😀");
  await press(page, "share", "link");
  const other = await site.open(new URL(page.url()).hash);
  await press(other, "run", "Ended");
  assert.equal(await other.textContent("#output"), "가😀");
  // Links of the first version must always open.
  await press(
    await site.open("#1.eJyrVspJzEsvTUxPVbJSSsxILc1U0lEqzi8tSgYJvN4w9-3cNUCRzLyC0hKggFItAMChEhY"),
    "run",
    "status 7",
  );

  const packed = (text: string): string => `#1.${deflateSync(text).toString("base64url")}`;
  for (const hash of ["#1.%%", "#2.AAAA", packed('{"language":"constructor"}'), packed(" ".repeat(40 << 20))]) {
    await says(await site.open(hash), "damaged");
  }
});

test("problems are marked where they are", async () => {
  const page = await site.open(await linkTo("hugo", "😀\n0 1 plus"));
  await says(page, "2:5", "problems");
  assert.equal(await page.textContent(".cm-lintRange-error"), "plus");
  const failing = await site.open(await linkTo("aheui", "박바나희"));
  await press(failing, "run", "Error 1:3 division by zero");
  assert.equal(await failing.textContent(".cm-lintRange-error"), "나");
});

test("the cells of a grid line up", async () => {
  const page = await site.open(await linkTo("aheui", "밝a😀\t́우\n　i.ㄱ 희"));
  const lefts = await page.$$eval(".cm-line", (lines) =>
    lines.map((line) => [...line.querySelectorAll(".cell")].map((it) => it.getBoundingClientRect().left)),
  );
  assert.equal(lefts[0]?.length, 6);
  assert.deepEqual(lefts[0], lefts[1]);
});

test("the keyboard alone steps both ways, to breakpoints", async () => {
  const page = await site.open(await linkTo("aheui", "박밤다망박바나희"));
  while (!(await page.evaluate(() => document.activeElement?.matches(".cm-content")))) await page.keyboard.press("Tab");
  for (const key of ["ArrowRight", "ArrowRight", "F9", "Tab"]) await page.keyboard.press(key);
  assert.equal(await page.locator(".cm-content:focus").count(), 0);
  for (const [key, status, output] of [
    ["Control+Enter", "Step 2, at 1:3. At a breakpoint", ""],
    ["F8", "Step 3, at 1:4", ""],
    ["Shift+F8", "Step 6, at 1:7. Error", "6"],
    ["F7", "Step 5, at 1:6", "6"],
    ["Shift+F7", "Step 2, at 1:3. At a breakpoint", ""],
  ] as const) {
    await page.keyboard.press(key);
    await says(page, status);
    assert.equal(await page.textContent("#output"), output);
  }
  assert.deepEqual(await page.locator("#state ol li").allTextContents(), ["4", "2"]);
  assert.deepEqual([await page.textContent(".cursor"), await page.locator(".trail-0").count()], ["다", 2]);
  await page.keyboard.press("Escape");
  await says(page, "Stopped");
});

test("input is asked for", async () => {
  const page = await site.open(await linkTo("aheui", "방방다방다망희", "30 "));
  await page.check("#asks");
  await press(page, "run", "Waiting for input");
  await page.keyboard.type("13\n");
  await says(page, "Step 3");
  await press(page, "end-input", "Ended");
  assert.equal(await page.textContent("#output"), "42");
});

test("the heat map has exact counts", async () => {
  const page = await site.open(await linkTo("hugo", "0 1 +\n1 9 & 1 + 9 $ 9 & 5000 = +"));
  await press(page, "heat", "Ended");
  await says(page, "5,000 rounds", "state");
  assert.equal(await page.locator(".cm-line .heat-6").first().getAttribute("title"), "5,000×");
  assert.equal(await page.locator(".cm-line .heat-1").count(), 3);
});

test("a file opens as on the command line, and a draft outlasts a reload", async () => {
  const page = await site.open();
  const open = (name: string, buffer: Buffer) => page.setInputFiles("#file", { name, mimeType: "", buffer });
  for (const [name, bytes, status] of [
    ["cp949.aheui", Buffer.from("b9e0c8f1", "hex"), 7],
    ["unmarked.AHEUI.txt", Buffer.from("발 희\r\n", "utf16le"), 5],
    ["decomposed.aheui", Buffer.from("밤희".normalize("NFD")), 4],
    ["stray-return.aheui", Buffer.from("받\r희\n"), 3],
  ] as const) {
    await page.selectOption("#examples", "hello.hugo");
    await open(name, bytes);
    await says(page, "희", "editor");
    await press(page, "run", `status ${status}`);
  }
  await open("photo.hugo", Buffer.from([0xff, 0xd8, 0, 1, 2, 3, 4]));
  await says(page, "a binary file");
  await open("listing.aheuis", Buffer.from("HALT\n"));
  await says(page, "only the command line");
  await page.waitForFunction(() => history.state?.includes("받\\r희"));
  await page.reload();
  await press(page, "run", "status 3");
});

test("what a program logs is shown", async () => {
  const page = await site.open(await linkTo("auld", "Happy ab\nKevlin\nAnd abc\n"));
  await press(page, "run", "Ended");
  await says(page, "ring [3 0]", "log");
  await page.selectOption("#examples", "hello.hugo");
  await page.locator("#log").waitFor({ state: "hidden" });
});

test("an engine that could not be fetched is fetched again", async () => {
  const page = await site.open();
  await page.route("**/esojit.wasm", (it) => it.fulfill({ body: "cut short" }));
  await page.reload();
  await press(page, "run", "The engine has failed");
  await page.unrouteAll();
  await press(page, "run", "Ended with status 0");
});

test("a run stops at a breakpoint on its first command", async () => {
  for (const name of ["hello.aheui", "hello.auld"] as const) {
    const page = await site.open(await linkTo(EXAMPLES[name].language, EXAMPLES[name].source));
    await page.click("#toggle");
    await press(page, "run", "Step 0, at 1:1. At a breakpoint");
    await press(page, "continue", "Ended");
  }
});

test("no quick step is lost, and going back takes output back", async () => {
  const page = await site.open(await linkTo("aheui", "반망"));
  const click = (ids: string[]) => page.evaluate((all) => all.map((id) => document.getElementById(id)?.click()), ids);
  await click(Array(31).fill("step"));
  await says(page, "Step 30,");
  await click([...Array(11).fill("back"), "step"]);
  await says(page, "Step 20,");
  assert.equal(await page.textContent("#output"), "2".repeat(10));
});

test("a run that may ask for input has the same output and limit", async () => {
  const page = await site.open(await linkTo("hugo", "0 97 ."));
  await page.check("#asks");
  await press(page, "run", "Stopped after 16 MiB");
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
  assert.equal(readFileSync(await download.path()).length, 16 << 20);
});

test("on a phone the field for input comes into view, and takes lines as fast as they come", async () => {
  const page = await site.open(await linkTo("hugo", EXAMPLES["cat.hugo"].source), {
    viewport: { width: 360, height: 500 },
  });
  await page.check("#asks");
  await press(page, "run", "Waiting for input");
  const box = await page.locator("#line").boundingBox();
  assert.ok(box && box.y > 0 && box.y + box.height <= 501, JSON.stringify(box));
  await page.keyboard.type("a\nb\nc\n");
  await page.keyboard.insertText("d\ne");
  await page.keyboard.press("Enter");
  await press(page, "end-input", "Ended");
  assert.equal(await page.textContent("#output"), "a\nb\nc\nd\ne\n");
});

test("undo and the browser's Back bring back a whole program", async () => {
  const page = await site.open(await linkTo("hugo", EXAMPLES["cat.hugo"].source, "mine"));
  await page.selectOption("#examples", "hello.aheui");
  await page.focus(".cm-content");
  for (const _ of [1, 2, 3]) await page.keyboard.press("Control+z");
  await press(page, "run", "Ended");
  assert.equal(await page.textContent("#output"), "mine");

  await page.fill("#input", "changed");
  await page.waitForFunction(() => history.state.includes("changed"));
  await page.evaluate((hash) => location.assign(hash), await linkTo("aheui", "밝희"));
  await says(page, "밝희", "editor");
  await page.goBack();
  await press(page, "run", "status 0");
  assert.equal(await page.textContent("#output"), "changed");
});

test("pasted text gets its language, and its syllables", async () => {
  const page = await site.open();
  await page.fill(".cm-content", EXAMPLES["hello.hugo"].source);
  await page.getByRole("button", { name: "Switch to Hugo" }).click();
  await press(page, "run", "Ended");
  await says(page, "Hello", "output");
  await page.selectOption("#language", "aheui");
  await page.fill(".cm-content", "반반다망희".normalize("NFD"));
  await says(page, "반반다망희", "editor");
});

test("a syllable that is being composed has a cell of its own", async () => {
  const page = await site.open(await linkTo("aheui", "반따희"));
  await page.focus(".cm-content");
  for (const _ of [1, 2]) await page.keyboard.press("ArrowRight");
  const keyboard = await page.context().newCDPSession(page);
  await keyboard.send("Input.imeSetComposition", { text: "망", selectionStart: 1, selectionEnd: 1 });
  await says(page, "반따망희", "editor");
  const lefts = await page.$$eval(".cell", (all) => all.map((it) => it.getBoundingClientRect().left));
  assert.equal((lefts.at(-1) ?? 0) - (lefts[0] ?? 0), 3 * 24);
});

test("of a wide grid only the cells in sight are laid out, each in its column", async () => {
  const [width, rows] = [600, 60];
  const pair = `${"아".repeat(width - 1)}우\n우${"어".repeat(width - 1)}\n`;
  const page = await site.open(await linkTo("aheui", `${pair.repeat(rows / 2)}${"아".repeat(width - 1)}희`));
  const seen = (selector: string) =>
    page
      .waitForFunction((it) => {
        const [box, content] = [".cm-scroller", ".cm-line"].map((part) =>
          document.querySelector(part)?.getBoundingClientRect(),
        );
        const cell = document.querySelector(it)?.getBoundingClientRect();
        const isSeen = box && cell && cell.left > box.left && cell.right <= box.right && cell.bottom <= box.bottom;
        return isSeen && content && Math.floor((cell.left - content.left) / 24) + 1;
      }, selector)
      .then((it) => it.jsonValue());
  await press(page, "heat", "Ended");
  assert.ok((await page.locator(".cell").count()) < 100 * rows);
  assert.equal(await page.locator(".cm-line [class^=heat-]").count(), await page.locator(".cell").count());
  await page.locator(".cm-scroller").evaluate((it) => it.scrollTo(1e6, 1e6));
  assert.equal(await seen("[class^=heat-] .is-flow"), width);

  await page.locator(".cm-scroller").evaluate((it) => it.scrollTo(0, 0));
  await press(page, "continue", "Ended");
  assert.equal(await seen(".cursor"), width);
});

test("it fits a desk and a phone, in both colours and both languages", async () => {
  for (const [width, height, colorScheme, locale] of [
    [1200, 720, "light", "en"],
    [1200, 720, "dark", "ko"],
    [360, 740, "light", "ko"],
    [320, 640, "dark", "en"],
    [667, 375, "light", "en"],
  ] as const) {
    const link = await linkTo("aheui", EXAMPLES["collatz.aheui"].source);
    const page = await site.open(link, { viewport: { width, height }, colorScheme, locale });
    const shoot = async (what: string): Promise<void> => {
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
      const path = `${setting("ESOJIT_SCREENSHOTS")}/${what}-${width}-${colorScheme}-${locale}.png`;
      // Otherwise the buttons, which stick to the screen's top, would lie in the middle of the picture.
      await page.evaluate(() => scrollTo(0, 0));
      await page.screenshot({ path, fullPage: true });
    };
    await page.locator(".cm-lineNumbers .cm-gutterElement", { hasText: /^10$/ }).click();
    await press(page, "run", locale === "ko" ? "중단점에서" : "At a breakpoint");
    for (const _ of [1, 2, 3, 4]) await page.keyboard.press("F8", { delay: 100 });
    await shoot("stepping");
    await press(page, "heat", locale === "ko" ? "끝났습니다" : "Ended");
    await shoot("heat");
  }
});
