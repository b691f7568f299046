import { createRequire } from "node:module";

const load = createRequire(__filename);

/** A dependency that is loaded on first use, so that a solve does not wait for the chart library. */
export function lazy<Module>(name: string): () => Module {
  let module: Module | undefined;
  return () => (module ??= load(name) as Module);
}
