import type * as ECharts from "echarts";
import { lazy } from "../support/lazy";

/** The small bundle: it loads in half the time, and its text metrics are not shared with a user's own ECharts. */
export const echarts = lazy<typeof ECharts>("echarts/dist/echarts.common.min.js");
