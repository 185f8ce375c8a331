// Serves the built site on this machine's loopback address, and opens it in Chromium.

import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { delimiter, extname, join } from "node:path";
import { type BrowserContextOptions, chromium, type Page } from "playwright-core";
import { encode } from "../src/link";
import type { Language } from "../src/protocol";

const TYPES: Record<string, string> = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript" };
/** The site is not at the root, as on most hosts. */
const FOLDER = "/some/where/";

export function setting(name: string): string {
  const value = process.env[name];
  if (value === undefined) throw new Error(`${name} is not set; use scripts/playground`);
  return value;
}

function findChromium(): string {
  const folders = setting("PATH").split(delimiter);
  const paths = ["chromium", "chromium-browser", "google-chrome"].flatMap((it) => folders.map((at) => join(at, it)));
  return process.env.CHROMIUM ?? paths.find((it) => existsSync(it)) ?? "chromium";
}

export interface Site {
  /** Every error, warning and request to another origin so far. */
  complaints: string[];
  open(hash?: string, options?: BrowserContextOptions): Promise<Page>;
  close(): Promise<void>;
}

export function linkTo(language: Language, source: string, input = ""): Promise<string> {
  return encode({ language, source, input });
}

export async function start(): Promise<Site> {
  const server = createServer(({ url = "" }, response) => {
    const path = join(setting("ESOJIT_SITE"), url.slice(FOLDER.length) || "index.html");
    const isThere = url.startsWith(FOLDER) && existsSync(path);
    response.writeHead(isThere ? 200 : 404, { "content-type": TYPES[extname(path)] ?? "application/octet-stream" });
    response.end(isThere ? readFileSync(path) : "");
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}${FOLDER}`;
  const browser = await chromium.launch({ executablePath: findChromium() });
  const complaints: string[] = [];
  return {
    complaints,
    async open(hash = "", options = {}): Promise<Page> {
      const page = await browser.newPage({ locale: "en", viewport: { width: 1200, height: 720 }, ...options });
      page.setDefaultTimeout(30_000);
      page.on("pageerror", (error) => complaints.push(String(error)));
      page.on("console", (it) => ["error", "warning"].includes(it.type()) && complaints.push(it.text()));
      page.on("request", (it) => it.url().startsWith(url) || complaints.push(it.url()));
      await page.goto(url + hash);
      await page.waitForSelector("body[data-phase]:not([aria-busy])");
      return page;
    },
    async close(): Promise<void> {
      await browser.close();
      server.close();
    },
  };
}
