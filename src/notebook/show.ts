import { bundles } from "./bundle";
import { sendToNotebook } from "./tslab";

/**
 * Shows each value: richly in a notebook, whether its kernel is fdlab's or the stock tslab one, and as text in a script.
 * In fdlab's kernel, the last expression of a cell needs no `show`.
 *
 * @example
 * const run = model("decay").equations({ u: "-u" }).initial({ u: 1 }).solve({ until: 5 });
 * show(run.plot(), run.frame());
 */
export function show(...values: unknown[]): void {
  for (const bundle of values.flatMap(bundles)) {
    if (!sendToNotebook(bundle)) process.stdout.write(`${bundle["text/plain"]}\n`);
  }
}
