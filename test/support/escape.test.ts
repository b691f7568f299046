import katex from "katex";
import { expect, test } from "vitest";
import { escapeHtml, escapeLatex, escapeMarkdown, greek } from "../../src/support/escape";

test("HTML keeps tags, quotes and control characters out", () => {
  expect(escapeHtml(`<b a="1" c='2'>&\u0000\n`)).toBe("&lt;b a=&quot;1&quot; c=&#39;2&#39;&gt;&amp;\ufffd\n");
});

test("Markdown keeps cells, links, mathematics and lists out", () => {
  expect(escapeMarkdown("a|b\n[c](d) $e$ <i>")).toBe("a\\|b \\[c\\](d) \\$e\\$ &lt;i&gt;");
  expect(["- a", "1. b", "-1.5"].map(escapeMarkdown)).toEqual(["\\- a", "1\\. b", "-1.5"]);
});

test("LaTeX keeps commands out, and sets Greek as mathematics", () => {
  expect(escapeLatex("\\input{a_b} 5% & β<1")).toBe("\\textbackslash{}input\\{a\\_b\\} 5\\% \\& $\\beta${}$<$1");
  expect(() => katex.renderToString(`\\text{${escapeLatex("} \\x $ # ^ ~ ℓ R₀ αβ")}}`)).not.toThrow();
});

test("only whole Greek names become letters", () => {
  const names = ["beta", "Omega", "mu1", "alpha_S", "beta_0", "dt", "betas", "theta", "constructor"];
  expect(names.map(greek)).toEqual(["β", "Ω", "μ₁", "α_S", "β₀", "dt", "betas", "θ", "constructor"]);
});
