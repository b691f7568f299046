import { add, mul, sub } from "../expression/algebra";
import { type Expr, operation, sym } from "../expression/expr";
import { print, printNumber } from "../expression/print";
import { typeset, typesetName, typesetNumber, typesetText } from "../expression/typeset";
import { nameTokens } from "../expression/parse";
import type { MimeBundle } from "../support/display";
import type { Boundary, ModelDefinition, Rate } from "./definition";
import { spacingOf } from "./domain";

/** One statement in plain text and in LaTeX, where `&` marks the place to align. */
export type Line = readonly [plain: string, latex: string];

const LONGEST_ROW = 6;

/** As few rows as will do, of like length. */
function evenRows(lines: readonly Line[]): Line[][] {
  const size = Math.ceil(lines.length / Math.ceil(lines.length / LONGEST_ROW));
  return lines.flatMap((_, k) => (k % size === 0 ? [lines.slice(k, k + size)] : []));
}

/** A title, aligned equations, and notes in which each inner list shares a row. */
export function sheet(title: string, equations: readonly Line[], notes: readonly (readonly Line[])[]): MimeBundle {
  const rows = notes.flatMap(evenRows);
  // A skip counts from the baseline, so a tall block swallows it. An empty row keeps the notes clear of the equations.
  const gap = " \\\\[-10pt] {}";
  const latex = [
    typesetText(title).replace("text", "textbf"),
    `\\begin{aligned}${equations.map(([, tex]) => tex).join(" \\\\[8pt] ")}\\end{aligned}${gap}`,
    ...rows.map((row) => row.map(([, tex]) => tex).join(",\\quad ")),
  ];
  const plain = [...equations.map(([text]) => text), ...rows.map((row) => row.map(([text]) => text).join(", "))];
  return {
    "text/plain": [title, ...plain].join("\n  "),
    "text/latex": `$$\\begin{array}{l}${latex.join(" \\\\[6pt] ")}\\end{array}$$`,
  };
}

export const words = (text: string): Line => [text, typesetText(text)];

/** The right-hand side as typed, with symbols such as "∂²/x" for the derivatives in the transport terms. */
function rightSide(model: ModelDefinition, species: string): Line {
  const spelled = new Map<string, Line>();
  const placeholder = (line: Line): Expr => {
    spelled.set(line[0], line);
    return sym(line[0]);
  };
  const u = typesetName(species);
  let expr = model.equations[species].expr;
  for (const { name } of model.domain) {
    const rate = (list: readonly Rate[]): Rate | undefined =>
      list.findLast((one) => (one.species ?? species) === species && (one.along ?? name) === name);
    const [diffusion, speed] = [rate(model.diffusion)?.formula, rate(model.convection)?.formula];
    const slope: Line = [`∂${species}/∂${name}`, `\\frac{\\partial ${u}}{\\partial ${name}}`];
    const uniform =
      diffusion && nameTokens(diffusion).every(({ text }) => text !== name && !Object.hasOwn(model.definitions, text));
    if (diffusion && uniform) {
      expr = add(
        expr,
        mul(diffusion.expr, placeholder([`∂²${species}/∂${name}²`, `\\frac{\\partial^2 ${u}}{\\partial ${name}^2}`])),
      );
    } else if (diffusion) {
      const flux = equation(operation("*", diffusion.expr, placeholder(slope)), spelled);
      expr = add(
        expr,
        placeholder([`∂/∂${name}(${flux[0]})`, `\\frac{\\partial}{\\partial ${name}}\\left(${flux[1]}\\right)`]),
      );
    }
    if (speed) expr = sub(expr, mul(speed.expr, placeholder(slope)));
  }
  return equation(expr, spelled);
}

function equation(expr: Expr, spelled: ReadonlyMap<string, Line> = new Map()): Line {
  return [print(expr), typeset(expr, (leaf) => (leaf.op === "symbol" ? spelled.get(leaf.name)?.[1] : undefined))];
}

function condition({ side, species, robin: [a, b, g] }: Boundary): Line {
  const normal: Line = [`∂${species}/∂n`, `\\frac{\\partial ${typesetName(species)}}{\\partial n}`];
  const left = equation(add(mul(a.expr, sym(species)), mul(b.expr, sym(normal[0]))), new Map([[normal[0], normal]]));
  const [right, place] = [equation(g.expr), words(side === "all" ? " on every edge" : ` on the ${side} edge`)];
  return [`${left[0]} = ${right[0]}${place[0]}`, `${left[1]} = ${right[1]}${place[1]}`];
}

/** A model as typed, in equations. It need not be complete. */
export function describeModel(model: ModelDefinition): MimeBundle {
  const [d, texD] = model.domain.length > 0 ? ["∂", "\\partial "] : ["d", "\\mathrm{d}"];
  const state = (name: string, [plain, tex]: Line, suffix = ""): Line => [
    `${name}${suffix} = ${plain}`,
    `${typesetName(name)}${suffix} = ${tex}`,
  ];
  const equations = Object.keys(model.equations).map((species): Line => {
    const [plain, tex] = rightSide(model, species);
    return [`${d}${species}/${d}t = ${plain}`, `\\frac{${texD}${typesetName(species)}}{${texD}t} &= ${tex}`];
  });
  const start = `(${[...model.domain.map(({ name }) => name), 0].join(", ")})`;
  const initial = Object.entries(model.initial).map(([name, value]) =>
    state(
      name,
      "expr" in value
        ? equation(value.expr)
        : words(typeof value === "function" ? "a function of position" : `${value.length} nodal values`),
      start,
    ),
  );
  const grid = model.domain.flatMap((extent): Line[] => [
    [
      `${extent.from} ≤ ${extent.name} ≤ ${extent.to}`,
      `${typesetNumber(extent.from)} \\le ${extent.name} \\le ${typesetNumber(extent.to)}`,
    ],
    words(
      `${extent.nodes} nodes, h = ${Number(spacingOf(extent).toPrecision(6))}${model.periodic.includes(extent.name) ? ", periodic" : ""}`,
    ),
  ]);
  const closed = model.domain.some(({ name }) => !model.periodic.includes(name));
  return sheet(model.name, equations, [
    ...Object.entries(model.definitions).map(([name, { expr }]) => [state(name, equation(expr))]),
    Object.entries(model.parameters).map(([name, value]) => state(name, [printNumber(value), typesetNumber(value)])),
    ...(initial.some(([plain]) => plain.length > 40) ? initial.map((line) => [line]) : [initial]),
    grid,
    ...model.boundaries.map((boundary) => [condition(boundary)]),
    closed ? [words(`zero gradient on ${model.boundaries.length > 0 ? "any other edge" : "every edge"}`)] : [],
  ]);
}
