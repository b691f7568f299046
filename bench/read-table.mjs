// Shows that readTable takes time in proportion to the size of a file. Run `npm run build` first.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readTable } from "fdlab";

const forms = {
  "plain numbers": ["t,a,b\n", (k) => `${k},${Math.sin(k).toFixed(6)},${k % 977}\n`],
  "dates, decimal commas, text": ["d;a;n\r\n", (k) => `${13 + (k % 15)}.01.1978;"1.234,${k % 100}";x${k % 9}\r\n`],
};
const folder = mkdtempSync(join(tmpdir(), "fdlab-bench-"));
const path = join(folder, "table.csv");
try {
  for (const [form, [header, row]] of Object.entries(forms)) {
    let megabyte = "";
    for (let k = 0; megabyte.length < 1e6; k++) megabyte += row(k);
    const [small, large] = [10, 100].map((megabytes) => {
      writeFileSync(path, header + megabyte.repeat(megabytes));
      const before = process.cpuUsage();
      readTable(path);
      return process.cpuUsage(before).user / 1e6;
    });
    console.log(`${form}: 100 MB takes ${(large / small).toFixed(1)} times as long as 10 MB (${large.toFixed(1)} s)`);
  }
} finally {
  rmSync(folder, { recursive: true });
}
