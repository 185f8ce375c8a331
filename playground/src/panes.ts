// The pane with the state, or the heat map's legend, or else the language's commands.

import { arrow } from "./cursor";
import { element, part } from "./dom";
import type { Language, Position, Profiled, State, Storage } from "./protocol";
import { REFERENCE } from "./reference";
import { isKorean, nameOf, number, say } from "./words";

type GoTo = (position: Position) => void;

export function place(position: Position, goTo: GoTo): HTMLElement {
  const button = element("button", "place", position.join(":"));
  button.onclick = () => goTo(position);
  return button;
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
    element("dl", "registers", ...state.registers.map(register)),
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

export function showCommands(language: Language): void {
  const rows = REFERENCE[language].flatMap(([words, kind, english, korean]) => [
    element("dt", `is-${kind}`, words),
    element("dd", "", isKorean() ? korean : english),
  ]);
  part("state").replaceChildren(element("dl", "commands", ...rows));
}
