import { CLAIMS_MIME_TYPE } from "../catalog/claims-table";
import { joined, type Notebook, type Output } from "../support/ipynb";

/** A figure or table of a notebook, as a file. */
export interface Artefact {
  file: string;
  content: Buffer;
  output: Output;
}

const KINDS = [
  { tag: "figure", type: "image/png", extension: "png", encoding: "base64" },
  { tag: "table", type: "text/csv", extension: "csv", encoding: "utf8" },
] as const;

/**
 * Every picture and table, named by the tags of its cell, such as figure-4.3, or else cell-7. Tags and outputs pair
 * off in order; one output is saved under each of several tags; and a name that repeats gains -2, -3 and so on.
 */
export function artefacts(notebook: Notebook): Artefact[] {
  const uses = new Map<string, number>();
  const unique = (name: string, extension: string): string => {
    const stem = name.replace(/[^\p{L}\p{N}.-]/gu, "_");
    const count = (uses.get(`${stem}.${extension}`) ?? 0) + 1;
    uses.set(`${stem}.${extension}`, count);
    return `${stem}${count > 1 ? `-${count}` : ""}.${extension}`;
  };
  return notebook.cells.flatMap((cell, index) =>
    KINDS.flatMap(({ tag, type, extension, encoding }) => {
      const outputs = (cell.outputs ?? []).filter((output) => output.data?.[type] !== undefined);
      const tags = (cell.metadata.tags ?? []).filter((name) => name.startsWith(`${tag}-`));
      return outputs.flatMap((output, k) => {
        const own = k < outputs.length - 1 ? tags.slice(k, k + 1) : tags.slice(k);
        const names =
          own.length > 0 ? own : [tags.at(-1) ?? (output.data?.[CLAIMS_MIME_TYPE] ? "claims" : `cell-${index + 1}`)];
        const content = Buffer.from(joined(output.data?.[type]), encoding);
        return names.map((name) => ({ file: unique(name, extension), content, output }));
      });
    }),
  );
}
