import type { Panel, Panels } from "./description";

export interface Size {
  width: number;
  height: number;
}

/** How the panels of a figure are arranged, and the size of each where the user gives none. */
export function gridOf(figure: Panel | Panels): { columns: number; rows: number; cell: Size } {
  const parts = figure.kind === "panels" ? figure.parts : [figure];
  const hasSurface = parts.some((part) => part.kind === "surface");
  const usual =
    parts.length <= 2 || parts.length === 4 ? 2 : parts.length <= 12 ? 3 : Math.ceil(Math.sqrt(parts.length));
  const columns = Math.min(figure.options.columns ?? usual, parts.length);
  const natural = [720, 460, 350][columns - 1] ?? 290;
  const width = Math.floor((figure.options.width ?? natural * columns) / columns);
  const shape = hasSurface ? (columns > 1 ? 0.86 : 0.7) : columns > 1 ? 0.74 : parts.length > 1 ? 0.36 : 0.58;
  return { columns, rows: Math.ceil(parts.length / columns), cell: { width, height: Math.round(width * shape) } };
}
