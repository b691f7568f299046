import { escapeHtml } from "../support/escape";
import { lazy } from "../support/lazy";

const katex = lazy<typeof import("katex")>("katex");
const markdownIt = lazy<() => { render(text: string): string }>("markdown-it");

/** Code and escaped signs, which are passed over, then displayed and inline mathematics. */
const MATHEMATICS =
  /(`+)[^]*?\1|\$\$([^]+?)\$\$|(\\begin\{([a-z]+\*?)\}[^]*?\\end\{\4\})|\\[^]|\$((?:\\[^]|[^$\\\n]|\n(?!\n))+)\$/g;

function typeset(tex: string, displayMode: boolean): string {
  return katex().renderToString(tex, { displayMode, throwOnError: false, strict: false });
}

/** As in Jupyter, mathematics is lifted out first, so that Markdown leaves its `_`, `*` and `|` alone. */
export function renderMarkdown(text: string): string {
  const formulas: string[] = [];
  const lifted = text
    .replace(/[\ue000\ue001]/g, "")
    .replace(MATHEMATICS, (whole, _code, display, environment, _name, inline) => {
      const tex = display ?? environment ?? inline;
      return tex === undefined ? whole : `\ue000${formulas.push(typeset(tex, inline === undefined)) - 1}\ue001`;
    });
  return markdownIt()()
    .render(lifted)
    .replace(/<[^>]*>/g, (tag) => tag.replace(/\ue000\d+\ue001/g, ""))
    .replace(/(<a href="[^":/]+)\.ipynb/g, "$1.html")
    .replace(/\ue000(\d+)\ue001/g, (_, index) => formulas[index]);
}

/** A text/latex output: mathematics between dollar signs, or bare. */
export function renderLatex(text: string): string {
  return text.includes("$") ? renderMarkdown(text) : typeset(text.replace(/^\s*\\\[|\\\]\s*$/g, ""), true);
}

export function renderText(text: string, kind: string): string {
  return `<pre class="${kind}">${escapeHtml(text)}</pre>`;
}
