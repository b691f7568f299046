import type { Node } from "@tslab/typescript-for-tslab";
import { cellCompiler } from "./tslab";

/**
 * tslab reaches a variable of an earlier cell by rewriting its name. It misses `{ dt }`, and mistakes the key in
 * `const { a: b } = earlier` for a variable. This writes them as `{ dt: dt }` and `{ "a": b }`, which it gets right.
 */
export function spellOutShorthand(code: string): string {
  const ts = cellCompiler();
  const file = ts.createSourceFile("cell.ts", code, ts.ScriptTarget.Latest);
  const insertions: [position: number, text: string][] = [];
  const visit = (node: Node): void => {
    if (ts.isShorthandPropertyAssignment(node)) {
      insertions.push([node.name.getStart(file), `${node.name.text}: `]);
    } else if (ts.isBindingElement(node) && node.propertyName && ts.isIdentifier(node.propertyName)) {
      insertions.push([node.propertyName.getStart(file), '"'], [node.propertyName.end, '"']);
    }
    ts.forEachChild(node, visit);
  };
  visit(file);
  return insertions.reduceRight((text, [at, insertion]) => text.slice(0, at) + insertion + text.slice(at), code);
}
