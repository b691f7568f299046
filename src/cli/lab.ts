import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, realpathSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { copyWhole, writeWhole } from "../support/files";
import { PACKAGE_ROOT } from "../support/package";
import { jupyterEnvironment, KERNELSPEC, privateFolder } from "./jupyter";
import { findPython } from "./python";

/** Copies the package's notebooks and their data into `folder`. A file that is already there is never replaced. */
export function copyNotebooks(folder: string): void {
  const shipped = join(PACKAGE_ROOT, "notebooks");
  mkdirSync(folder, { recursive: true });
  if (!existsSync(shipped) || realpathSync(shipped) === realpathSync(folder)) return;
  const isFile = (path: string): boolean => existsSync(path) && !statSync(path).isDirectory();
  copyWhole(shipped, folder, (path) => !basename(path).startsWith(".") && !isFile(path));
}

/** Answers JupyterLab's question about its news feed, which it would otherwise ask in a pop-up on first start. */
function declineNews(): void {
  const settings = join(privateFolder("jupyter"), "settings");
  const path = join(settings, "@jupyterlab", "apputils-extension", "notification.jupyterlab-settings");
  if (!existsSync(path)) writeWhole(path, `${JSON.stringify({ fetchNews: "false" })}\n`);
}

/** Runs JupyterLab on loopback until the user stops it. */
export async function lab(folder: string, options: { port?: string; browser: boolean }): Promise<boolean> {
  const args = [
    ...["-m", "jupyterlab", "--ip=127.0.0.1", `--ServerApp.root_dir=${folder}`],
    `--MappingKernelManager.default_kernel_name=${KERNELSPEC.name}`,
    // The limit on bytes a second would cut long printed output short.
    "--ZMQChannelsWebsocketConnection.limit_rate=False",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ...(options.port === undefined ? [] : [`--port=${options.port}`]),
    ...(options.browser ? [] : ["--no-browser"]),
    ...(process.getuid?.() === 0 ? ["--allow-root"] : []),
  ];
  declineNews();
  const server = spawn(findPython("lab"), args, { stdio: "inherit", env: jupyterEnvironment() });
  // Ctrl-C at a terminal reaches the server too, which asks before it stops.
  process.on("SIGINT", () => process.stdin.isTTY || server.kill());
  process.on("SIGTERM", () => server.kill());
  const [status] = await once(server, "exit");
  return !status;
}
