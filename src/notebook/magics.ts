import { readModel } from "../blackboard/model";
import { FdlabError, quote, suggest } from "../support/errors";

/** A cell as TypeScript, line for line, so that a line number in an error is a line number in the cell. */
export interface Cell {
  code: string;
  /** Something to print once the cell has ended, given the seconds that it took. */
  epilogue?: (seconds: number) => string;
}

/** Rewrites a cell that starts with `%%magic argument`. The body is the cell with that line left empty. */
type Magic = (argument: string, body: string) => Cell;

const IDENTIFIER = /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u;

/** The type that the fluent calls would infer, which the compiler cannot read from a template. */
function modelType(text: string): string {
  const { equations, parameters, definitions } = readModel(text);
  const union = (record: object): string =>
    Object.keys(record)
      .map((name) => JSON.stringify(name))
      .join(" | ") || "never";
  return `Model<${[equations, parameters, definitions].map(union).join(", ")}>`;
}

/** `%%tag name` is const name = tag`body`, shown. Whatever the body holds, the tag receives it as text. */
function taggedTemplate(tag: string, typeOf: (text: string) => string): Magic {
  return (name, body) => {
    if (!IDENTIFIER.test(name)) {
      const found = name === "" ? "" : `, but got ${quote(name)}`;
      throw new FdlabError(`line 1: %%${tag} needs the name of a variable, as in "%%${tag} sir"${found}.`);
    }
    const text = `name: ${name}${body}`;
    const template = `(require("fdlab") as typeof import("fdlab")).${tag}\`${text.replace(/[\\`$]/g, "\\$&")}\``;
    return { code: `const ${name} = ${template} as unknown as import("fdlab").${typeOf(text)}; ${name}` };
  };
}

const time: Magic = (argument, body) => {
  if (argument !== "") throw new FdlabError(`line 1: %%time takes nothing after it, but got ${quote(argument)}.`);
  return {
    code: expandMagics(body).code,
    epilogue: (seconds) => `Time: ${seconds < 1 ? `${Math.round(1000 * seconds)} ms` : `${seconds.toFixed(2)} s`}\n`,
  };
};

const MAGICS = new Map<string, Magic>([
  ["time", time],
  ["model", taggedTemplate("model", modelType)],
  ["scheme", taggedTemplate("scheme", () => "Scheme")],
]);

export const MAGIC_NAMES: readonly string[] = [...MAGICS.keys()].map((name) => `%%${name}`);

export function expandMagics(source: string): Cell {
  const match = /^(\s*)%%(\S*)(.*)([^]*)$/.exec(source);
  if (match === null) return { code: source };
  const [, blankLines, name, argument, body] = match;
  const magic = MAGICS.get(name);
  if (magic === undefined) {
    throw new FdlabError(`Unknown cell magic ${quote(`%%${name}`)}. ${suggest(`%%${name}`, MAGIC_NAMES)}`);
  }
  return magic(argument.trim(), blankLines + body);
}
