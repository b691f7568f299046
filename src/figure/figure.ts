import { FdlabError, quote } from "../support/errors";
import { addMarks, overlay } from "./combine";
import { checkMark } from "./content";
import type { Description, FigureOptions, Mark } from "./description";
import { withOptions } from "./options";

/**
 * A picture that a notebook shows and a script saves. Its methods return new figures.
 *
 * @example
 * plot({ x: [0, 1, 2], y: [1, 2, 4] }).with({ logY: true });
 */
export class Figure {
  /** @internal */
  readonly description: Description;

  /** @internal */
  constructor(description: Description) {
    this.description = description;
  }

  /**
   * The same figure with other options. On panels and frames, options of the axes go to every part.
   *
   * @example
   * run.plot().with({ title: "Measles", logY: true, xRange: [0, 2] });
   */
  with(options: FigureOptions): Figure {
    return new Figure(withOptions(this.description, options, "with()"));
  }

  /**
   * Adds reference lines, shaded bands and labelled points.
   *
   * @example
   * run.plot().mark({ y: 1, label: "threshold" }, { x: [2, 3], label: "holiday" }, { x: 1, y: 5, label: "peak" });
   */
  mark(...marks: Mark[]): Figure {
    return new Figure(addMarks(this.description, marks.map(checkMark)));
  }

  /**
   * Draws the series and marks of another chart on this figure's axes.
   *
   * @example
   * run.plot().overlay(plot({ x: days, y: cases, name: "observed", line: false }));
   */
  overlay(other: Figure): Figure {
    return new Figure(overlay(this.description, descriptionOf(other, "The argument of overlay()")));
  }
}

/** @internal */
export function descriptionOf(value: unknown, what: string): Description {
  if (value instanceof Figure) return value.description;
  throw new FdlabError(`${what} must be a figure, such as run.plot(), but it is ${quote(value)}.`);
}
