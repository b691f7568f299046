// npm run bench [name…]: runs fdlab beside its peers, checks that the answers agree, and prints ratios of times.
import { availableParallelism, cpus } from "node:os";
import { measure, median } from "./measure.mjs";

const short = (value) => Number(value.toPrecision(3));
const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
const verdict = (text, met) => `${text}: ${met ? "met" : "**missed**"}`;
const atLeast = (target) => (ratio) => verdict(`≥ ${short(target)}`, ratio >= target);
const atMost = (target) => (ratio) => verdict(`≤ ${target}`, ratio <= target);

function agree(what, ours, theirs, tolerance) {
  if (Math.abs(ours.answer / theirs.answer - 1) <= tolerance) return;
  throw new Error(`${what}: fdlab gives ${ours.answer}, and its peer ${theirs.answer}.`);
}

/** One line of the table. A ratio is the peer's time over fdlab's, so above 1 fdlab is the faster. */
function compare(workload, peer, ours, theirs, target, tolerance = 1e-9) {
  agree(`${workload}, ${peer}`, ours, theirs, tolerance);
  const [warm, cold] = [theirs.warm / ours.warm, theirs.cold / ours.cold];
  row(workload, peer, short(ours.warm), short(warm), Number.isNaN(cold) ? "" : short(cold), target ? target(warm) : "");
}

/** SciPy needs minutes for 100 steps, so it takes `steps` of them, which are checked, and its time is scaled up. */
async function square(nodes, steps, methods) {
  const workload = `coupled 2-D measles, ${nodes}², 100 steps`;
  const ours = await measure("fdlab", "square", nodes < 500 ? 4 : 1, nodes, 100);
  for (const [method, label] of Object.entries(methods)) {
    const count = method === "lu" ? 1 : steps;
    const [theirs, same] = [
      await measure("python", `scipy_${method}`, 1, nodes, count),
      await measure("fdlab", "square", 1, nodes, count),
    ];
    compare(
      workload,
      `SciPy, ${label}`,
      { ...ours, answer: same.answer },
      { answer: theirs.answer, warm: (theirs.warm * 100) / count },
      atLeast(10),
    );
  }
  row(workload, "peak memory, MB", "", Math.round(ours.megabytes), "", atMost(1000)(ours.megabytes));
}

const KRYLOV = {
  jacobi: "BiCGSTAB with Jacobi",
  factored: "BiCGSTAB with LU of diffusion",
  cosine: "BiCGSTAB with cosine transform",
};

const WORKLOADS = {
  async ode() {
    const [ours, numba] = [await measure("fdlab", "ode", 8, 1, 1e7), await measure("python", "numba_ode", 8, 1, 1e7)];
    compare("measles ODE, 1e7 steps", "numba", ours, numba, atLeast(1 / 1.1));
  },
  async line() {
    const [workload, ours] = [
      "coupled 1-D measles, 4,001 nodes, 1,000 steps",
      await measure("fdlab", "line", 12, 4001, 1000),
    ];
    compare(workload, "SciPy, banded", ours, await measure("python", "scipy_banded", 4, 4001, 1000), atLeast(15));
    compare(workload, "C", ours, await measure("c", "line", 12, 4001, 1000), atLeast(1 / 1.5));
  },
  square: () => square(257, 10, { lu: "sparse LU", ...KRYLOV }),
  large: () => square(1025, 2, KRYLOV),
  async explicit() {
    const [workload, ours] = ["explicit 2-D SIR, 512², 1,000 steps", await measure("fdlab", "explicit", 6, 512, 1000)];
    compare(workload, "py-pde", ours, await measure("python", "py_pde_explicit", 2, 512, 1000), atLeast(3));
    compare(workload, "numba, parallel", ours, await measure("python", "numba_explicit", 6, 512, 1000), atLeast(1));
    compare(workload, "C, one core", ours, await measure("c", "explicit", 6, 512, 1000), atLeast(1 / 1.5));
  },
  async sweep() {
    const [two, one] = [
      await measure("fdlab", "sweep", 4, 401, 1000, 2),
      await measure("fdlab", "sweep", 4, 401, 1000, 1),
    ];
    compare("200 1-D runs, 401 nodes, 1,000 steps, two threads", "one thread", two, one, atLeast(1.7), 0);
  },
  async start() {
    const times = async (...args) => [await measure(...args), await measure(...args), await measure(...args)];
    const [ours, theirs] = [
      await times("fdlab", "chapter4", 1, 41, 100),
      await times("python", "py_pde_chapter4", 1, 41, 100),
    ];
    // py-pde has no linearly implicit scheme. Its Runge-Kutta run differs from ours by the error of the step.
    agree("chapter 4", ours[0], theirs[0], 1e-3);
    const [first, peer] = [ours, theirs].map((runs) => median(runs.map(({ cold }) => cold)));
    row(
      "new process to first chapter 4 result",
      "py-pde",
      short(first),
      "",
      short(peer / first),
      atLeast(10)(peer / first),
    );
  },
  async scaling() {
    const cases = [
      ["1-D, 4,001 to 40,001 nodes", "longLine", [4001, 1000], [40001, 1000]],
      ["2-D, 257² to 813² nodes", "wideSquare", [257, 30], [813, 30]],
      ["1-D, 1,000 to 10,000 steps", "longLine", [4001, 1000], [4001, 10000]],
    ];
    for (const [label, workload, small, large] of cases) {
      const [a, b] = [await measure("fdlab", workload, 6, ...small), await measure("fdlab", workload, 4, ...large)];
      row(
        label,
        `itself: time ×, at ${Math.round(a.megabytes)} and ${Math.round(b.megabytes)} MB`,
        short(b.warm),
        short(b.warm / a.warm),
        "",
        atMost(12)(b.warm / a.warm),
      );
    }
  },
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(WORKLOADS);
const unknown = names.find((name) => !Object.hasOwn(WORKLOADS, name));
if (unknown) throw new Error(`Unknown workload "${unknown}". Choose from ${Object.keys(WORKLOADS).join(", ")}.`);
console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}\n`);
row("workload", "against", "fdlab, s", "ratio, warm", "ratio, cold", "target");
row(...Array(6).fill("---"));
for (const name of names) await WORKLOADS[name]();
