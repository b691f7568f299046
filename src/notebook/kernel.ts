/** The program that Jupyter starts: node kernel.js CONNECTION_FILE. */
import { packageVersion } from "../support/package";
import { complete, hover } from "./assist";
import { executeHandler } from "./execute";
import { describeThrown } from "./failure";
import { mountTypes, resolveImport } from "./imports";
import { spellOutShorthand } from "./shorthand";
import { cellCompiler, createInterpreter, serve, type Content } from "./tslab";

function kernelInfo(): Content {
  return {
    status: "ok",
    protocol_version: "5.3",
    implementation: "fdlab",
    implementation_version: packageVersion(),
    banner: "fdlab: TypeScript, through tslab",
    language_info: {
      name: "typescript",
      version: cellCompiler().version,
      mimetype: "text/typescript",
      file_extension: ".ts",
      codemirror_mode: { name: "javascript", typescript: true },
    },
  };
}

/** A kernel whose Jupyter was killed would otherwise live for ever. */
function exitWithParent(): void {
  const parent = process.ppid;
  setInterval(() => process.ppid !== parent && process.exit(), 1000).unref();
}

exitWithParent();
mountTypes();
const interpreter = createInterpreter(spellOutShorthand, resolveImport);
process.on("SIGINT", interpreter.interrupt);
const handlers = {
  execute: executeHandler(interpreter),
  complete: (request: Content) => complete(interpreter, request),
  inspect: (request: Content) => hover(interpreter, request),
  kernel_info: kernelInfo,
  comm_info: () => ({ status: "ok", comms: {} }),
};
void serve(process.argv[2], handlers, () => setTimeout(() => process.exit(), 100)).then(() => {
  // An error in a cell's timer or promise is reported, and the variables survive.
  process.on("uncaughtException", (error) => console.error(describeThrown(error).traceback.join("\n")));
});
