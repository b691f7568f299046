export type DateOrder = "dmy" | "mdy" | "ymd";
export const DATE_ORDERS: readonly DateOrder[] = ["dmy", "mdy", "ymd"];
export const DAY_MS = 86_400_000;

const MONTHS = "january february march april may june july august september october november december".split(" ");
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/i;
const CLOCK = /(?:T|,? +)(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?\s*([ap]m)?\s*(?:Z|UTC|GMT|([+-])(\d\d):?(\d\d)?)?$/i;
const LONGEST_DATE = 60;

/** Year, month and day as written. A named month or a four-digit year in front settles the order by itself. */
function calendarParts(text: string, order: DateOrder): string[] | undefined {
  const digits = /^(\d{4}|\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d?)$/.exec(text);
  if (digits) {
    const [, a, , b, c] = digits;
    return a.length === 4 || order === "ymd" ? [a, b, c] : order === "dmy" ? [c, b, a] : [c, a, b];
  }
  const monthly = /^(\d{4})-(\d\d)$/.exec(text);
  if (monthly) return [monthly[1], monthly[2], "1"];
  const words = text.replace(/(?<=\d)(?:st|nd|rd|th)\b/i, "").split(/[-/., ]+|(?<=\d)(?=[a-z])|(?<=[a-z])(?=\d)/i);
  const named = words.find((word) => /^[a-z]{3,}$/i.test(word))?.toLowerCase() ?? "none";
  const month = String(MONTHS.findIndex((name) => name.startsWith(named)) + 1);
  const numbers = words.filter((word) => /^\d+$/.test(word));
  if (month === "0" || numbers.length !== words.length - 1) return undefined;
  if (numbers.length === 1 && numbers[0].length === 4) return [numbers[0], month, "1"];
  if (numbers.length !== 2) return undefined;
  return numbers[0].length === 4 ? [numbers[0], month, numbers[1]] : [numbers[1], month, numbers[0]];
}

/** Milliseconds from midnight in Greenwich; NaN if no clock shows this. */
function clockTime([
  ,
  hours,
  minutes,
  seconds = "0",
  half,
  sign,
  zoneHours = "0",
  zoneMinutes = "0",
]: string[]): number {
  if (+hours > (half ? 12 : 24) || +minutes > 59 || +seconds >= 61) return NaN;
  const hour = half ? (+hours % 12) + (half.toLowerCase() === "pm" ? 12 : 0) : +hours;
  const zone = (sign === "-" ? -1 : 1) * (60 * +zoneHours + +zoneMinutes);
  return 1000 * (60 * (60 * hour + +minutes - zone) + +seconds);
}

/** Milliseconds since 1970, if `cell` is a real date in this order. A two-digit year is the one closest to `near`. */
export function parseDate(cell: string, order: DateOrder, near = 2000): number | undefined {
  if (cell.length > LONGEST_DATE || !/\d\d/.test(cell)) return undefined;
  const clock = cell.includes(":") ? CLOCK.exec(cell) : null;
  const parts = calendarParts(cell.slice(0, clock?.index).replace(WEEKDAY, ""), order);
  if (!parts || ![2, 4].includes(parts[0].length) || parts[2].length > 2) return undefined;
  const [written, month, day] = parts.map(Number);
  const year = parts[0].length === 4 ? written : written + 100 * Math.round((near - written) / 100);
  const date = new Date(Date.UTC(year, month - 1, day));
  const time = date.getTime() + (clock ? clockTime(clock) : 0);
  return year >= 100 && date.getUTCMonth() === month - 1 && date.getUTCDate() === day && !isNaN(time)
    ? time
    : undefined;
}

export function isDate(cell: string): boolean {
  return DATE_ORDERS.some((order) => parseDate(cell, order) !== undefined);
}

/** As 1978-01-22, with the time of day if it is not midnight. */
export function formatDate(time: number): string {
  return new Date(time).toISOString().replace(/T00:00:00\.000Z|\.000(?=Z)/, "");
}
