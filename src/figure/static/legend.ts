import type { LegendEntry } from "../looks";
import { INK } from "../palette";
import { drawWithECharts, lineSeries } from "./chart-library";
import { type Drawing, printable } from "./svg";
import { drawText, textWidth, wrap } from "./text";

const [FONT, SAMPLE, GAP, ROW] = [13, 30, 18, 20];
const MOST_ROWS = 6;

/** Rows of entries, centred in `width`. */
export function drawLegend(entries: readonly LegendEntry[], width: number): Drawing {
  const names = entries.map(({ name }) => wrap(printable(name).replaceAll("\n", " "), FONT, width - 80, 1));
  const rows: number[][] = [];
  let used = Infinity;
  names.forEach((name, i) => {
    const needed = SAMPLE + 6 + textWidth(name, FONT) + GAP;
    if (used + needed > width - 10) [used, rows[rows.length]] = [0, []];
    rows[rows.length - 1].push(i);
    used += needed;
  });
  const shown = rows.slice(0, MOST_ROWS);
  const left = rows.slice(MOST_ROWS).flat().length;
  const box = { left: 0, top: 0, width, height: ROW * (shown.length + Math.sign(left)) };
  if (rows.length === 0) return { svg: "", box };
  const svg = drawWithECharts(
    {
      xAxis: { show: false },
      yAxis: { show: false },
      series: shown.flat().map((i) => ({ ...lineSeries(entries[i]), name: String(i), data: [] })),
      legend: shown.map((row, r) => ({
        data: row.map((i) => ({
          name: String(i),
          lineStyle: { width: entries[i].dash ? 1.8 : 0 },
          itemStyle: { opacity: entries[i].marker ? 1 : 0 },
        })),
        formatter: (i: string) => names[Number(i)],
        top: ROW * r + 3,
        left: "center",
        padding: 0,
        itemWidth: SAMPLE,
        itemHeight: 10,
        itemGap: GAP,
        textStyle: { fontSize: FONT, color: INK },
      })),
    },
    { width, height: box.height },
  );
  const more = left > 0 ? drawText(`and ${left} more`, FONT, { ...box, top: ROW * MOST_ROWS, height: ROW }) : "";
  return { svg: svg + more, box };
}
