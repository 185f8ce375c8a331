// The panes with the state, the heat map's legend, and the problems.

import { element, part } from "./dom";
import { arrow } from "./editor";
import type { Diagnostic, Position, Profiled, State, Storage } from "./protocol";
import { explain, nameOf, number, say } from "./words";

/** No more problems are listed. All have their marks in the text. */
const MAX_LISTED = 50;

type GoTo = (position: Position) => void;

function place(position: Position, goTo: GoTo): HTMLElement {
  const button = element("button", "place", position.join(":"));
  button.onclick = () => goTo(position);
  return button;
}

export function showProblems(all: Diagnostic[], goTo: GoTo): void {
  const row = (it: Diagnostic): HTMLElement =>
    element(
      "li",
      it.isError ? "error" : "warning",
      ...(it.position ? [place(it.position, goTo)] : []),
      element("b", "", say(it.isError ? "error" : "warning")),
      element("span", "", explain(it)),
    );
  part("problems").replaceChildren(...all.slice(0, MAX_LISTED).map(row));
}

function storage({ name, kind, length, cursor, values }: Storage, old: Storage | undefined | null): HTMLElement {
  // A pop moves all of a queue forward, and changes none of it.
  const changes = (shift: number): boolean[] =>
    values.map(([index, value]) => {
      const was = old?.values.find((it) => it[0] === index + shift);
      return was ? was[1] !== value : old !== null && kind !== "cells" && index + shift >= (old?.length ?? 0);
    });
  const count = (all: boolean[]): number => all.filter(Boolean).length;
  const isNew = (kind === "queue" ? [0, 1, 2] : [0]).map(changes).reduce((a, b) => (count(b) < count(a) ? b : a));
  const items = values.map(([index, value], at) => {
    const label = kind === "cells" ? [element("small", "", `${index}`)] : [];
    return element("li", `${isNew[at] ? "changed" : ""} ${index === cursor ? "pointed" : ""}`, ...label, value);
  });
  if (kind === "stack") items.reverse();
  if (kind !== "cells" && (length ?? 0) > values.length) items.push(element("li", "more", "…"));
  const about = kind === "cells" ? "" : say(kind === "stack" ? "stackOf" : "queueOf", number(length ?? 0));
  return element(
    "div",
    "storage",
    element("h3", "", nameOf(name), element("small", "", about)),
    element("ol", "", ...items),
  );
}

/** What differs from the state `before` is marked. The selected storage comes first. */
export function showState(state: State, before: State | undefined): void {
  const register = ([name, value]: readonly [string, string], at: number): HTMLElement => {
    const text = name === "momentum" && state.direction ? arrow(state.direction) : nameOf(value);
    const hasChanged = before !== undefined && before.registers[at]?.[1] !== value;
    return element("div", "", element("dt", "", nameOf(name)), element("dd", hasChanged ? "changed" : "", text));
  };
  const selected = state.registers.find((it) => it[0] === "storage")?.[1];
  const storages = state.storages.toSorted((a, b) => Number(b.name === selected) - Number(a.name === selected));
  part("state").replaceChildren(
    element("dl", "", ...state.registers.map(register)),
    ...storages.map((it) => storage(it, before ? before.storages.find(({ name }) => name === it.name) : null)),
  );
}

export function showHeat({ loops = [] }: Profiled, bounds: number[], goTo: GoTo): void {
  const shades = bounds.flatMap((bound, at) =>
    bound === bounds[at - 1] ? [] : [element("li", `heat-${at + 1}`, `≤ ${number(bound)}`)],
  );
  const rows = loops.map((it) => element("li", "", place(it.position, goTo), say("rounds", number(it.rounds))));
  part("state").replaceChildren(
    element("div", "storage", element("h3", "", say("timesRun")), element("ol", "", ...shades)),
    ...(rows.length > 0 ? [element("h3", "", say("hotLoops")), element("ul", "loops", ...rows)] : []),
  );
}

export function showNothing(): void {
  part("state").replaceChildren(element("p", "hint", say("stateHint")));
}
