/** One Jupyter output: the same thing in several MIME types. Images are base64. */
export interface MimeBundle {
  "text/plain": string;
  [mimeType: string]: unknown;
}

/** Registered globally, so that the kernel recognises the objects of any copy of the package. */
export const DISPLAY: unique symbol = Symbol.for("fdlab.display");

/** Where `console.log` looks for the text of an object. */
export const INSPECT: unique symbol = Symbol.for("nodejs.util.inspect.custom");

/** Something that a notebook shows richly. */
export interface Displayable {
  [DISPLAY](): MimeBundle;
}

export function isDisplayable(value: unknown): value is Displayable {
  return typeof value === "object" && value !== null && typeof (value as Partial<Displayable>)[DISPLAY] === "function";
}

/** Makes `facts` show as `bundle` in a notebook, and as `text` through console.log. Its keys stay as they are. */
export function displayable<Facts extends object>(
  facts: Facts,
  bundle: () => MimeBundle,
  text = (): string => bundle()["text/plain"],
): Facts & Displayable {
  const plain = { value: () => text() };
  const hidden = { [DISPLAY]: { value: bundle }, [INSPECT]: plain, toString: plain };
  return Object.defineProperties(facts, hidden) as Facts & Displayable;
}
