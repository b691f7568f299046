import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { writeWhole } from "../../src/support/files";

const root = mkdtempSync(join(tmpdir(), "fdlab files "));
afterAll(() => rmSync(root, { recursive: true }));

test("makes folders, replaces a file and leaves no draft", () => {
  const path = join(root, "a", "b.txt");
  writeWhole(path, "old");
  writeWhole(path, "new β");
  expect(readFileSync(path, "utf8")).toBe("new β");
  expect(readdirSync(join(root, "a"))).toEqual(["b.txt"]);
});

test("a failed write names the file and leaves nothing behind", () => {
  mkdirSync(join(root, "c", "taken"), { recursive: true });
  expect(() => writeWhole(join(root, "c", "taken"), "text")).toThrow(/Cannot write ".*taken"/);
  expect(readdirSync(join(root, "c"))).toEqual(["taken"]);
});
