import { inspect, types } from "node:util";
import { PACKAGE_ROOT } from "../support/package";

/** An error as the Jupyter protocol carries it. Front ends show only the traceback. */
export type Failure = { ename: string; evalue: string; traceback: string[] };

interface Place {
  line: number;
  character: number;
}

interface Complaint {
  start: Place;
  end: Place;
  messageText: string;
}

const MAX_FRAMES = 5;

function failure(ename: string, evalue: string, frames: string[] = []): Failure {
  return { ename, evalue, traceback: [...`${ename}: ${evalue}`.split("\n"), ...frames] };
}

/** An FdlabError says all in its message. Any other error keeps its frames inside this package, for a bug report. */
export function describeThrown(thrown: unknown): Failure {
  if (!types.isNativeError(thrown)) return failure("Error", typeof thrown === "string" ? thrown : inspect(thrown));
  const { code } = thrown as NodeJS.ErrnoException;
  if (code === "ERR_SCRIPT_EXECUTION_INTERRUPTED" || thrown.message === "Interrupted asynchronously") {
    return failure("Interrupted", "The cell was stopped.");
  }
  if (thrown.name === "FdlabError") return failure(thrown.name, thrown.message);
  const frames = (thrown.stack ?? "")
    .split("\n")
    .filter((line) => /^\s+at /.test(line) && line.includes(PACKAGE_ROOT))
    .map((line) => line.replaceAll(PACKAGE_ROOT, "fdlab"))
    .filter((line) => !/node_modules.tslab|dist.notebook/.test(line));
  return failure(thrown.name, thrown.message.split("\nRequire stack:")[0], frames.slice(0, MAX_FRAMES));
}

/** The compiler names a module by its file. */
function withoutPaths(message: string): string {
  return message.replace(/import\("[^"]*"\)\./g, "").replace(/(?<=["'])[^"']*\/node_modules\//g, "");
}

/** The compiler's complaints, each above the line of `code` that it is about. */
export function describeComplaints(complaints: readonly Complaint[], code: string): Failure {
  const lines = code.split(/\r?\n/);
  const places = new Map<string, Complaint[]>();
  for (const complaint of complaints) {
    const key = JSON.stringify(complaint.start);
    places.set(key, [...(places.get(key) ?? []), complaint]);
  }
  const reports = [...places.values()].map((chain) => {
    const { start, end } = chain[0];
    const message = chain.map(({ messageText }) => withoutPaths(messageText)).join("\n  ");
    const line = lines[start.line];
    if (line === undefined) return `at the end of the cell: ${message}`;
    const width = (end.line === start.line ? end.character : line.length) - start.character;
    const marks = line.slice(0, start.character).replace(/\S/g, " ") + "^".repeat(Math.max(1, width));
    return `line ${start.line + 1}: ${message}\n    ${line}\n    ${marks}`;
  });
  return failure("TypeScriptError", reports.join("\n"));
}
