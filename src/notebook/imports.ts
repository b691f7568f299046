/** In a cell, "fdlab" is the copy that the kernel belongs to, so a notebook runs in a folder without node_modules. */
import { isAbsolute, join, relative, resolve } from "node:path";
import { PACKAGE_ROOT } from "../support/package";
import { cellCompiler } from "./tslab";

export function resolveImport(id: string): string {
  return id === "fdlab" ? PACKAGE_ROOT : id;
}

/** Shows the compiler this package at ./node_modules/fdlab, and spares it the ambient types of other packages. */
export function mountTypes(): void {
  const { sys } = cellCompiler();
  const { fileExists, directoryExists, readFile, getDirectories } = sys;
  const mount = resolve("node_modules", "fdlab");
  const forward = (path: string): string => {
    const inside = relative(mount, path);
    // Other packages stay out: a cell cannot declare a variable whose type lies under fdlab/node_modules.
    return /^(\.\.|node_modules)/.test(inside) || isAbsolute(inside) ? path : join(PACKAGE_ROOT, inside);
  };
  sys.fileExists = (path) => fileExists(forward(path));
  sys.directoryExists = (path) => directoryExists(forward(path));
  sys.readFile = (path, encoding) => readFile(forward(path), encoding);
  sys.getDirectories = (path) => getDirectories(path).filter((name) => !path.endsWith("@types") || name === "node");
}
