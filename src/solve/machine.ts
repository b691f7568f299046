import type { Kernel } from "../compile/kernel";
import { IDENTITY } from "../compile/routine";
import { ROW_POINTERS, type RowItem } from "../compile/row-routine";
import { BYTES } from "../compile/wasm";
import type { System } from "../model/system";
import { coordinates } from "../model/domain";
import { instantiate, memoryOf, type Routines } from "./instance";
import { startedPool } from "./threads/pool";
import { RowSharer } from "./threads/rows";

/** What a routine gathered, by name; NaN for what it does not gather. Good until that routine runs again. */
export type Totals = (name: string) => number;

/** A list of rows in memory. */
export interface RowList {
  readonly address: number;
  readonly length: number;
}

const instances = new WeakMap<Kernel, Routines>();

/** A kernel at work on one problem. */
export class Machine {
  heap!: Float64Array;
  /** The end of the memory in use. */
  top: number;
  private words!: Int32Array;
  private readonly routines: Routines;
  private readonly sharer: RowSharer | undefined;

  constructor(
    readonly kernel: Kernel,
    readonly system: System,
    threads: number,
  ) {
    startedPool()?.settle();
    const { layout, module } = kernel;
    this.top = layout.bytes;
    this.routines = instances.get(kernel) ?? instantiate(module, memoryOf(this.top), layout.tables);
    instances.set(kernel, this.routines);
    if (threads > 1 && layout.rows > 1) this.sharer = new RowSharer(kernel, this.routines, threads);
    this.allocate(0);
    for (const [name, value] of Object.entries(system.parameters)) this.set(name, value);
    system.axes.forEach((axis, k) => {
      this.heap.set(coordinates(axis).subarray(0, axis.nodes - Number(axis.periodic)), layout.coordinates[k] / BYTES);
    });
    this.shift("old", 0);
    this.shift("new", layout.stateBytes);
    this.run("profiles");
  }

  /** Sets a parameter, `t`, `dt`, or a setting such as "=amount". A kernel that does not read it has no place for it. */
  set(name: string, value: number): void {
    const address = this.kernel.layout.scalars.get(name);
    if (address !== undefined) this.heap[address / BYTES] = value;
  }

  get(name: string): number {
    return this.heap[(this.kernel.layout.scalars.get(name) ?? NaN) / BYTES];
  }

  /** Moves all the fields of a pointer by some bytes from their addresses. */
  shift(pointer: "old" | "new" | "kept", bytes: number): void {
    const address = this.kernel.layout.scalars.get(pointer === "old" ? "=old" : pointer === "new" ? "=new" : "=kept");
    if (address !== undefined) this.words[address / 4] = bytes;
  }

  /** The index in the heap at which a field starts, before any shift. */
  start(field: string): number {
    return (this.kernel.layout.fields.get(field)?.address ?? NaN) / BYTES;
  }

  /** Some rows of a field. */
  view(field: string, row = 0, rows = this.kernel.layout.rows): Float64Array {
    const { columns } = this.kernel.layout;
    return this.heap.subarray(this.start(field) + row * columns, this.start(field) + (row + rows) * columns);
  }

  /** Writes a list whose items give row numbers. */
  list(items: readonly RowItem[]): RowList {
    const address = this.allocate(items.length * ROW_POINTERS.length * 4);
    const offsets = items.flatMap((item) =>
      ROW_POINTERS.map((pointer) => (item[pointer] ?? 0) * this.kernel.layout.columns * BYTES),
    );
    this.words.set(offsets, address / 4);
    return { address, length: items.length };
  }

  /** Runs a pass over some rows, all by default. */
  run(name: string, from = 0, to = this.kernel.layout.rows): Totals {
    this.call(name, from, to, 0);
    return this.totals(name, from, to);
  }

  runRows(name: string, { address, length }: RowList): void {
    this.call(name, 0, length, address);
  }

  call(name: string, from: number, to: number, list: number): void {
    if (this.sharer) this.sharer.call(name, from, to, list);
    else this.routines[name](from, to, list);
  }

  /** Rows are combined in order, so that a sum does not depend on who computed which row. */
  totals(routine: string, from: number, to: number): Totals {
    const results = this.kernel.results.get(routine);
    return (name) => {
      const k = results?.names.indexOf(name) ?? -1;
      if (!results || k < 0) return NaN;
      const [{ heap }, kind, count] = [this, results.kinds[k], results.names.length];
      let total = IDENTITY[kind];
      for (let row = from, at = results.address / BYTES + from * count + k; row < to; row++, at += count) {
        total =
          kind === "sum" ? total + heap[at] : kind === "min" ? Math.min(total, heap[at]) : Math.max(total, heap[at]);
      }
      return total;
    };
  }

  private allocate(bytes: number): number {
    const address = Math.ceil(this.top / 16) * 16;
    this.top = address + bytes;
    const { buffer } = memoryOf(this.top);
    if (this.heap?.buffer !== buffer) [this.heap, this.words] = [new Float64Array(buffer), new Int32Array(buffer)];
    return address;
  }
}
