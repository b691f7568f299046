import { spawnSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import ts from "typescript";
import { afterAll, describe, expect, it } from "vitest";

const pages = [
  "README.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => join("docs", name)),
];
const textOf = (page: string) => readFileSync(page, "utf8");
const codeOf = (page: string) =>
  Array.from(textOf(page).matchAll(/^```ts\n(.*?)^```$/gms), ([, code]) => code).join("\n");

describe("the examples of a page, as one script", () => {
  const folder = mkdtempSync(join(tmpdir(), "fdlab-docs-"));
  mkdirSync(join(folder, "node_modules"));
  for (const name of ["fdlab", "@types", "danfojs-node"])
    symlinkSync(resolve("node_modules", name), join(folder, "node_modules", name), "junction");
  afterAll(() => rmSync(folder, { recursive: true }));
  const withCode = pages.filter(codeOf);
  const sources = withCode.map((page, k) => join(folder, `page${k}.ts`));
  withCode.forEach((page, k) => writeFileSync(sources[k], `export {};\n${codeOf(page)}`));
  const options = {
    strict: true,
    skipLibCheck: true,
    module: ts.ModuleKind.Node16,
    target: ts.ScriptTarget.ES2022,
    types: ["node"],
  };
  const program = ts.createProgram(sources, options);

  it.each(withCode.map((page, k) => [page, sources[k]]))("type-check and run: %s", (_, source) => {
    const file = program.getSourceFile(source);
    expect(
      program.getSemanticDiagnostics(file).map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n")),
    ).toEqual([]);
    program.emit(file);
    const { status, stderr } = spawnSync(process.execPath, [source.replace(/ts$/, "js")], {
      cwd: folder,
      encoding: "utf8",
    });
    expect(status, stderr).toBe(0);
  });
});

it("links only to files that exist, and lists every page in the README", () => {
  const linksOf = (page: string) =>
    Array.from(textOf(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g), ([, path]) => join(dirname(page), path));
  expect(pages.flatMap(linksOf).filter((path) => !existsSync(path))).toEqual([]);
  expect(linksOf("README.md")).toEqual(expect.arrayContaining(pages.slice(1)));
});
