import { courseProject } from "./course-project";
import { influenza } from "./influenza";
import { measles } from "./measles";
import { positiveMeasles } from "./positive-measles";
import { predatorPrey } from "./predator-prey";
import { onDemand } from "./published";
import { whoopingCough } from "./whooping-cough";

/**
 * The published models with their published parameters. Each has its authors' schemes under `.schemes`.
 *
 * @example
 * models.measles.solve({ scheme: models.measles.schemes.method2, dt: 1e-3, until: 2 });
 */
export const models = onDemand({
  measles,
  predatorPrey,
  courseProject,
  positiveMeasles,
  whoopingCough,
  influenza,
});
