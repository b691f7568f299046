import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, realpathSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { FdlabError, quote } from "./errors";

/** Writes a file whole or not at all, by renaming a finished copy over it. Missing folders are made. */
export function writeWhole(path: string, content: string | Uint8Array): void {
  if (typeof path !== "string" || path === "") throw new FdlabError(`Expected a file name, but got ${quote(path)}.`);
  const target = existsSync(path) ? realpathSync(path) : path;
  const draft = join(dirname(target), `.${randomUUID()}.tmp`);
  try {
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(draft, content);
    renameSync(draft, target);
  } catch (cause) {
    throw new FdlabError(`Cannot write "${path}": ${(cause as Error).message}`, { cause });
  } finally {
    if (existsSync(draft)) rmSync(draft);
  }
}
