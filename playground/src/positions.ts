// The engine counts code points, and the editor units of UTF-16.

import type { Text } from "@codemirror/state";
import type { Position } from "./protocol";

/** Makes a function from positions to offsets in `doc`. It is quick for many positions in a row. */
export function locator(doc: Text): (position: Position) => number {
  let last = { line: doc.line(1), column: 1, offset: 0 };
  return ([number, column]) => {
    if (number > doc.lines) return doc.length;
    if (number !== last.line.number || column < last.column) last = { line: doc.line(number), column: 1, offset: 0 };
    for (; last.column < column && last.offset < last.line.length; last.column++) {
      last.offset += (last.line.text.codePointAt(last.offset) ?? 0) > 0xffff ? 2 : 1;
    }
    return last.line.from + last.offset;
  };
}

export function positionAt(doc: Text, offset: number): Position {
  const line = doc.lineAt(offset);
  const before = line.text.slice(0, offset - line.from);
  return [line.number, before.replace(/[\udc00-\udfff]/g, "").length + 1];
}
