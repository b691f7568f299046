export { FdlabError } from "./support/errors";
export { diagram, frames, heatmap, panels, plot, surface } from "./figure/builders";
export type { FigureOptions, Mark, Series } from "./figure/description";
export type { Figure } from "./figure/figure";
export type { FrameFormat } from "./frame/formats";
export { type Frame, frame } from "./frame/frame";
export type { Complex } from "./frame/table";
