import { BOX_HEIGHT, camera, type Vector } from "../camera";
import type { Field, Point, Surface } from "../description";
import type { Size } from "../grid";
import { blend, SEQUENTIAL } from "../palette";
import { scalesOf } from "../ranges";
import { clamp, units } from "../scale";
import { thinField } from "../thin-field";
import { drawBox, type Projection } from "./surface-box";
import { centred, element, pathData } from "./svg";

const LEVELS = 63;
const MESH_LINES = 24;

/** Orthographic, and stretched so that the box spans `size`. */
function projection(view: Point | undefined, size: Size): Projection {
  const { right, up } = camera(view);
  const along = (direction: Vector, length: number): ((point: Vector) => number) => {
    const [a, b, c] = [direction[0], direction[1], direction[2] * BOX_HEIGHT];
    const zoom = length / (Math.abs(a) + Math.abs(b) + Math.abs(c));
    return ([x, y, z]) => zoom * (a * x + b * y + c * z);
  };
  const [across, down] = [along(right, size.width), along(up, -size.height)];
  return (point) => [across(point), down(point)];
}

/** The grid lines along one axis from far to near, and which of them the mesh shows. */
function farToNear(at: ArrayLike<number>, toward: number): { index: number; isMesh: boolean }[] {
  const stride = Math.ceil((at.length - 1) / (1.5 * MESH_LINES));
  const isEven = Array.from(at).every((unit, i) => Math.abs(unit - i / (at.length - 1)) < 0.5 / at.length);
  const band = (i: number): number =>
    isEven || stride === 1 ? Math.floor(i / stride) : Math.floor(at[i] * MESH_LINES + 1e-9);
  const lines = Array.from(at, (_, i) => ({
    index: i,
    isMesh: i === 0 || i === at.length - 1 || band(i) > band(i - 1),
  }));
  return toward >= 0 ? lines : lines.reverse();
}

const turn = (a: Point, b: Point, c: Point): number => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);

/**
 * The painter's algorithm. A line of sight crosses the rows of the grid in order, and its columns too, so that cells
 * drawn far to near in both hide each other exactly, whatever the heights and the spacing. Sorting by depth does not.
 */
function drawFacets({ x, y, z }: Field, project: Projection, eye: Vector): string {
  const [columns, rows] = [farToNear(x, eye[0]), farToNear(y, eye[1])];
  const colours = Array.from({ length: LEVELS + 1 }, (_, level) => blend(SEQUENTIAL, level / LEVELS));
  const darker = colours.map((colour) => blend([colour, "#000000"], 0.5));
  const parts: string[] = [];
  for (let r = 1; r < rows.length; r++) {
    for (let c = 1; c < columns.length; c++) {
      const [i0, i1, j0, j1] = [columns[c - 1].index, columns[c].index, rows[r - 1].index, rows[r].index];
      const node = (i: number, j: number): Vector => [x[i], y[j], z[i + x.length * j]];
      const corners = [node(i0, j0), node(i1, j0), node(i1, j1), node(i0, j1)];
      const level = Math.round((LEVELS * corners.reduce((sum, corner) => sum + corner[2], 0)) / 4);
      if (Number.isNaN(level)) continue;
      const [far, side, near, other] = corners.map(project);
      // A cell that folds over on the page is drawn as two triangles.
      const isFolded = turn(far, side, other) * turn(near, other, side) < 0;
      const shapes = isFolded ? [far, near].map((tip) => [tip, side, other]) : [[far, side, near, other]];
      const colour = colours[level];
      for (const shape of shapes)
        parts.push(element("path", { d: `${pathData(shape)}Z`, fill: colour, stroke: colour }));
      const mesh = [
        rows[r - 1].isMesh ? pathData([far, side]) : "",
        columns[c - 1].isMesh ? pathData([far, other]) : "",
        r === rows.length - 1 ? pathData([other, near]) : "",
        c === columns.length - 1 ? pathData([side, near]) : "",
      ].join("");
      if (mesh) parts.push(element("path", { d: mesh, stroke: darker[level] }));
    }
  }
  return element("g", { fill: "none", "stroke-width": 0.7, "stroke-linejoin": "round" }, parts.join(""));
}

export function drawSurface(panel: Surface, size: Size): string {
  const { options } = panel;
  const scales = scalesOf(panel);
  const { eye } = camera(options.view);
  const room = { width: size.width - 20, height: size.height - 12 };
  let cube = { width: 0.7 * room.width, height: 0.8 * room.height };
  // The labels depend on the size of the box, and the room for the box on the labels.
  for (let pass = 0; pass < 3; pass++) {
    const { box } = drawBox(projection(options.view, cube), eye, scales, options);
    const height = Math.max(cube.height + room.height - box.height, 40);
    cube = { width: clamp(cube.width + room.width - box.width, 40, 1.45 * height), height };
  }
  const project = projection(options.view, cube);
  const { walls, axes, box } = drawBox(project, eye, scales, options);
  const { x, y, z } = thinField(panel.field, scales, 48);
  const heights = units(z, scales.z).map((unit) => clamp(unit, 0, 1));
  const facets = drawFacets({ x: units(x, scales.x), y: units(y, scales.y), z: heights }, project, eye);
  return centred({ svg: walls + facets + axes, box }, size);
}
