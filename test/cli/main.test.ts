import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, vi } from "vitest";
import { findPython } from "../../src/cli/python";
import { notebookNames } from "../../src/support/ipynb";
import { PACKAGE_ROOT } from "../../src/support/package";
import manifest from "../../package.json";
import { workspace } from "./workspace";

it("has --help and --version", async () => {
  const { fdlab } = workspace();
  expect(await fdlab("--version")).toEqual({ status: 0, output: `${manifest.version}\n` });
  expect((await fdlab("--help")).output).toMatch(/lab[^]*reproduce[^]*install-kernel/);
});

it.each([
  [["reprodcue"], `Did you mean "reproduce"?`],
  [["lab", "--check"], "lab has no option --check"],
  [["lab", "--port", "http"], "--port must be"],
  [["lab", "--nonsense"], "--nonsense"],
  [["reproduce", "--folder", "absent"], "There is no folder"],
])("refuses %j without a stack trace", async (args, message) => {
  const { status, output } = await workspace().fdlab(...args);
  expect({ status, output }).toEqual({ status: 1, output: expect.stringContaining(message) });
  expect(output).not.toMatch(/^\s+at /m);
});

it("names a notebook that it cannot read", async () => {
  const { root, notebook, fdlab } = workspace();
  writeFileSync(join(root, "notebooks", "cut.ipynb"), notebook("whole", "1").slice(0, 20));
  expect((await fdlab("reproduce")).output).toMatch(/Cannot read the notebook ".*cut.ipynb"/);
});

it("says what to install when there is no Python", async () => {
  const { root, start } = workspace();
  expect(await start(["setup"], { PATH: root, FDLAB_PYTHON: "" }).done).toEqual({
    status: 1,
    output: expect.stringContaining("python.org"),
  });
  expect((await start(["setup"], { FDLAB_PYTHON: root }).done).output).toContain("FDLAB_PYTHON is");
});

it("registers the kernel in the user's data folder", async () => {
  const { root, start, read } = workspace();
  await start(["install-kernel"], { JUPYTER_DATA_DIR: root }).done;
  const { argv } = JSON.parse(read("kernels/fdlab/kernel.json"));
  expect(argv).toEqual([process.execPath, expect.toSatisfy(existsSync), "{connection_file}"]);
});

it("lab copies the notebooks around the user's edits, and serves the kernel on loopback", async () => {
  const { root, notebook, start, read } = workspace();
  const home = workspace().root;
  const shipped = notebookNames(join(PACKAGE_ROOT, "notebooks"));
  const edited = notebook(shipped[0], "'mine'");
  const { child, output, done } = start(["lab", "--no-browser", "--port", "0"], {
    HOME: home,
    FDLAB_PYTHON: findPython("lab"),
  });
  try {
    const address = () => /(http:\/\/127\.0\.0\.1:[1-9]\d*)\/lab(\?token=\w+)/.exec(output());
    const [, origin, token] = await vi.waitUntil(address, { timeout: 100_000 });
    expect(await (await fetch(`${origin}/api/kernelspecs${token}`)).json()).toMatchObject({
      default: "fdlab",
      kernelspecs: { fdlab: {} },
    });
  } finally {
    child.kill();
    await done;
  }
  expect(notebookNames(join(root, "notebooks"))).toEqual(shipped);
  expect(read(`notebooks/${shipped[0]}.ipynb`)).toBe(edited);
  expect(readdirSync(home)).toEqual([]);
});
