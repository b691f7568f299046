/** The few pieces of WebAssembly text that are not arithmetic. No text of a user's ever reaches them. */
import { type Expr, sym } from "../expression/expr";

/** One node at a time (f64), or two neighbours at once (f64x2). */
export type Lanes = 1 | 2;

export const BYTES = 8;

/** The number in memory at a pointer plus a fixed address. With two lanes, it and the next one. */
export const memory = (pointer: string, address: number): Expr => sym(`&${pointer} ${address}`);

/** Like `memory`, but the same number in both lanes. */
export const broadcast = (pointer: string, address: number): Expr => sym(`*${pointer} ${address}`);

/** A number that a loop carries from one turn to the next. */
export const carried = (name: string): Expr => sym(`%${name}`);

/** Whether a symbol is one of the three above. Any other is a scalar of the layout, fixed during a call. */
export const isVarying = (name: string): boolean => "&*%".includes(name[0]);

export const get = (local: string): string => `local.get $${local}`;
export const set = (local: string, code: string): string => `${code} local.set $${local}`;
export const int = (value: number): string => `i32.const ${value}`;
export const loadInt = (address: number): string => `${int(address)} i32.load`;
export const loadScalar = (address: number): string => `${int(address)} f64.load`;

export function float(value: number): string {
  if (Number.isFinite(value)) return `f64.const ${value}`;
  return `f64.const ${Number.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf"}`;
}

/** Moves each pointer on by a number of bytes. */
export function advance(pointers: readonly string[], bytes: number): string {
  return pointers.map((pointer) => set(pointer, `${get(pointer)} ${int(bytes)} i32.add`)).join("\n");
}

/** Runs `body`, which moves `pointer` by `stride` bytes, `count` times. */
export function repeat(count: number, pointer: string, stride: number, body: string): string {
  if (count <= 1) return count === 1 ? body : "";
  const stop = set("stop", `${get(pointer)} ${int(count * stride)} i32.add`);
  return `${stop} loop\n${body}\n${get(pointer)} ${get("stop")} i32.ne br_if 0 end`;
}

/** Runs `body` for each `$item` from the routine's first argument up to its second. `br $done` leaves early. */
export function forEachItem(body: string): string {
  const finished = `${get("item")} ${get("end")} i32.ge_s br_if $done`;
  return `block $done loop ${finished}\n${body}\n${advance(["item"], 1)} br 0 end end`;
}

export function whenItemIs(item: number, then: string, otherwise: string): string {
  return `${get("item")} ${int(item)} i32.eq if\n${then}\nelse\n${otherwise}\nend`;
}

/** The byte offset of the current item, in a list of items of the given size. */
export const itemOffset = (bytes: number): string => `${get("item")} ${int(bytes)} i32.mul`;

/** The operand and the immediate of a load or store; an immediate cannot be negative. */
export function addressOf(name: string): [operand: string, immediate: string] {
  const [pointer, address] = name.slice(1).split(" ");
  return Number(address) >= 0
    ? [get(pointer), `offset=${address}`]
    : [`${get(pointer)} ${int(Number(address))} i32.add`, ""];
}
