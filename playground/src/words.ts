// The page's words, in the language that is chosen.

import { part } from "./dom";
import { ENGLISH, ENGLISH_NAMES } from "./english";
import { KOREAN, KOREAN_NAMES, KOREAN_PROBLEMS } from "./korean";
import type { Diagnostic } from "./protocol";

export type Word = keyof typeof ENGLISH;

const NUMBERS = new Intl.NumberFormat("en");

export function isKorean(): boolean {
  return document.documentElement.lang === "ko";
}

/** `{0}` and `{1}` stand for the values. */
export function say(word: Word, ...values: (string | number)[]): string {
  return (isKorean() ? KOREAN : ENGLISH)[word].replace(/\{(\d)\}/g, (_, at: string) => `${values[Number(at)]}`);
}

export function number(value: number | string): string {
  return NUMBERS.format(BigInt(value));
}

/** For what the engine calls a register, a storage or a missing value. */
export function nameOf(name: string): string {
  return (isKorean() ? KOREAN_NAMES : ENGLISH_NAMES).get(name) ?? name;
}

/** The engine's details are in English, so in Korean they follow a summary. */
export function explain({ code, message, help }: Diagnostic): string {
  const english = help === null ? message : `${message}; ${help}`;
  const summary = isKorean() ? KOREAN_PROBLEMS.get(code) : undefined;
  return summary === undefined ? `${english}.` : `${summary} (${english})`;
}

/** The same, after its position. */
export function locate(it: Diagnostic): string {
  return it.position ? `${it.position.join(":")} ${explain(it)}` : explain(it);
}

/** Fills in the page's own words. */
export function translate(locale: string): void {
  document.documentElement.lang = locale;
  for (const it of document.querySelectorAll<HTMLElement>("[data-word]")) it.textContent = say(it.dataset.word as Word);
  for (const it of document.querySelectorAll<HTMLElement>("[data-label]")) it.ariaLabel = say(it.dataset.label as Word);
  part("line").setAttribute("placeholder", say("lineHint"));
}
