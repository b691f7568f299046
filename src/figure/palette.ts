import type { Dash, Marker } from "./description";

/** After Okabe and Ito (2008): told apart under the common kinds of colour blindness. */
export const COLOURS: Record<string, string> = {
  blue: "#0072b2",
  red: "#d55e00",
  green: "#009e73",
  purple: "#cc79a7",
  orange: "#e69f00",
  sky: "#56b4e9",
  black: "#000000",
  grey: "#808080",
};

/** Lengths of dash and gap, in pixels. */
export const DASHES: Record<Dash, number[]> = { solid: [], dashed: [7, 4], "dash-dot": [9, 3, 2, 3], dotted: [2, 3] };

export const MARKERS: readonly Marker[] = ["circle", "square", "triangle", "diamond", "ring", "dot"];
