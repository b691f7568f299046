import { INK } from "../palette";
import { clamp, hasPlace, type Scale } from "../scale";
import { numeral } from "../ticks";
import { plotlyText } from "./text";
import type { Layout } from "./types";

export interface PlotlyAxis {
  scale: Scale;
  /** A value as Plotly gets it; null leaves a gap. */
  put(value: number): number | null;
  title: { text: string };
  layout: Layout;
}

/** Plotly's arithmetic overflows well before 1e308, so that a larger axis is divided by a power of ten. */
const LARGEST = 1e100;

/** `isBrief` keeps only the digits that a hundred-thousandth of the axis needs. */
export function plotlyAxis(scale: Scale, label: string | undefined, isBrief: boolean): PlotlyAxis {
  const { low, high, log } = scale;
  const size = Math.max(-low, high);
  const divisor = !log && size > LARGEST ? Number(`1e${Math.floor(Math.log10(size))}`) : 1;
  const digits = isBrief ? clamp(5 + Math.ceil(Math.log10(size / (high / 2 - low / 2))), 5, 17) : undefined;
  const title = { text: plotlyText(divisor > 1 ? `${label || "value"} / (${numeral(divisor)})` : label) };
  const range = [low, high].map((end) => (log ? Math.log10(end) : end / divisor));
  return {
    scale,
    put: (value) => (hasPlace(value, log) ? Number(clamp(value / divisor, -1e300, 1e300).toPrecision(digits)) : null),
    title,
    layout: {
      title,
      type: log ? "log" : "linear",
      range,
      exponentformat: "power",
      ticks: "outside",
      showline: true,
      linecolor: INK,
      zeroline: false,
    },
  };
}
