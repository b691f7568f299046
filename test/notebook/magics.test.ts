import { expect, it } from "vitest";
import { cellCompiler } from "../../src/notebook/tslab";
import { expandMagics } from "../../src/notebook/magics";

function evaluate(source: string): unknown {
  const tags = { model: ([text]: string[]) => ({ model: text }), scheme: ([text]: string[]) => ({ scheme: text }) };
  return new Function("require", "code", "return eval(code)")(
    () => tags,
    cellCompiler().transpile(expandMagics(source).code, { target: 9 }),
  );
}

it.each(["model", "scheme"])("%%%%%s hands its body to the tag as text", (tag) => {
  const body = "\ndS/dt = -S\n# `; throw 1; ` ${2 + 2} \\frac \\u \\";
  expect(evaluate(`%%${tag} sir${body}`)).toEqual({ [tag]: `name: sir${body}` });
});

it("keeps the numbers of lines when magics are stacked", () => {
  expect(expandMagics("\n%%time\n%%time\nfourth").code.split("\n")[3]).toBe("fourth");
  expect(() => expandMagics("\n%%time\n%%model m\nu' = fourth")).toThrow('"fourth" in line 4');
});

it("leaves other cells alone", () => {
  expect(expandMagics("7 % 2\n// %%time")).toEqual({ code: "7 % 2\n// %%time" });
});

it.each([
  ["%%model\nu' = 1", /needs the name of a variable/],
  ["%%scheme my scheme\n", /"my scheme"/],
  ["%%time 3\n1", /takes nothing/],
  ["%%constructor", /Unknown cell magic/],
])("refuses %j", (source, message) => {
  expect(() => expandMagics(source)).toThrow(message);
});
