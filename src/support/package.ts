import { readFileSync } from "node:fs";
import { join } from "node:path";

/** The folder of this package: a checkout, or a folder under node_modules. */
export const PACKAGE_ROOT: string = join(__dirname, "..", "..");

export function packageVersion(): string {
  return JSON.parse(readFileSync(join(PACKAGE_ROOT, "package.json"), "utf8")).version;
}
