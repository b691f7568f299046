import { abandonWork } from "../solve/threads/pool";
import { setTimeout as sleep } from "node:timers/promises";
import { setProgressBar } from "../support/progress";
import { bundles } from "./bundle";
import { CellOutput } from "./cell-output";
import { describeComplaints, describeThrown, type Failure } from "./failure";
import { expandMagics } from "./magics";
import { redirectDisplay, type Content, type Handler, type Interpreter, type Publish } from "./tslab";

/** Long enough to read the requests that queued up in the socket while a failing cell ran. */
const DRAIN_MS = 50;

function capture(output: CellOutput): void {
  for (const name of ["stdout", "stderr"] as const) {
    process[name].write = (chunk: string | Uint8Array, ...rest: unknown[]) => {
      output.write(name, typeof chunk === "string" ? chunk : Buffer.from(chunk).toString());
      const done = rest.at(-1);
      if (typeof done === "function") process.nextTick(done);
      return true;
    };
  }
  redirectDisplay((type, content) => output.send(type, content));
  setProgressBar(output);
}

async function runCell(
  interpreter: Interpreter,
  source: string,
  output: CellOutput,
  count: number,
): Promise<Failure | undefined> {
  const { code, epilogue } = expandMagics(source);
  const outcome = await interpreter.run(code);
  abandonWork();
  if ("diagnostics" in outcome) return describeComplaints(outcome.diagnostics, code);
  if ("thrown" in outcome) return describeThrown(outcome.thrown);
  if (epilogue) output.write("stdout", epilogue(outcome.seconds));
  const shown = outcome.value === undefined ? [] : bundles(outcome.value);
  for (const data of shown) {
    if (shown.length === 1) output.send("execute_result", { data, metadata: {}, execution_count: count });
    else output.send("display_data", { data, metadata: {} });
  }
  return undefined;
}

/** Runs cells one at a time. A failure cancels those that are already waiting, and no later one. */
export function executeHandler(interpreter: Interpreter): Handler {
  let queue: Promise<unknown> = Promise.resolve();
  let [count, received, cancelledUpTo] = [0, 0, 0];

  async function execute(request: Content, publish: Publish): Promise<Content> {
    const source = String(request.code);
    const output = new CellOutput(request.silent ? () => undefined : publish);
    if (!request.silent) publish("execute_input", { code: source, execution_count: ++count });
    capture(output);
    const failure = await runCell(interpreter, source, output, count).catch(describeThrown);
    output.flush();
    output.clear();
    if (failure === undefined) return { status: "ok", execution_count: count, payload: [], user_expressions: {} };
    output.send("error", failure);
    if (request.stop_on_error !== false) {
      await sleep(DRAIN_MS);
      cancelledUpTo = received;
    }
    return { status: "error", execution_count: count, ...failure };
  }

  return (request, publish) => {
    const turn = ++received;
    const reply = queue.then(() => (turn <= cancelledUpTo ? { status: "aborted" } : execute(request, publish)));
    queue = reply;
    return reply;
  };
}
