import { printable } from "../static/svg";

/** Plotly reads tags in any text, `%{…}` as a template, and `$…$` as TeX where MathJax is present. */
export function plotlyText(text = ""): string {
  return printable(text)
    .replace(/[&<>$%]/g, (sign) => `&#${sign.charCodeAt(0)};`)
    .replaceAll("\n", "<br>");
}
