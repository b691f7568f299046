/** Completion and hover help. Jupyter counts positions in code points, and TypeScript in UTF-16 units. */
import { MAGIC_NAMES } from "./magics";
import type { Content, Interpreter } from "./tslab";

function locate(request: Content): { code: string; cursor: number } {
  const code = String(request.code);
  return { code, cursor: [...code].slice(0, Number(request.cursor_pos)).join("").length };
}

function withoutMagic(code: string): string {
  return code.replace(/^\s*%%.*/, (line) => " ".repeat(line.length));
}

/** The position of the name of the innermost call that is open at `cursor`. */
function enclosingCall(code: string, cursor: number): number | undefined {
  for (let i = cursor - 1, depth = 0; i > 0; i--) {
    if (code[i] === ")") depth++;
    if (code[i] === "(" && depth-- === 0) return i - 1;
  }
  return undefined;
}

export function complete(interpreter: Interpreter, request: Content): Content {
  const { code, cursor } = locate(request);
  const typed = code.slice(0, cursor);
  const { start, end, matches } = /^%%\w*$/.test(typed)
    ? {
        start: 0,
        end: cursor,
        matches: MAGIC_NAMES.filter((name) => name.startsWith(typed)).map((text) => ({ text, type: "magic" })),
      }
    : interpreter.complete(withoutMagic(code), cursor);
  const [from, to] = [start, end].map((position) => [...code.slice(0, position)].length);
  return {
    status: "ok",
    matches: matches.map(({ text }) => text),
    cursor_start: from,
    cursor_end: to,
    metadata: { _jupyter_types_experimental: matches.map((match) => ({ ...match, start: from, end: to })) },
  };
}

/** The type and doc comment of the name at the cursor, or else of the call whose arguments are being typed. */
export function hover(interpreter: Interpreter, request: Content): Content {
  const { code, cursor } = locate(request);
  const describe = (position: number | undefined): string | undefined =>
    position === undefined ? undefined : interpreter.describe(withoutMagic(code), position);
  const text = describe(cursor) ?? describe(enclosingCall(code, cursor));
  return { status: "ok", found: text !== undefined, data: text ? { "text/plain": text } : {}, metadata: {} };
}
