/** One Jupyter output: the same thing in several MIME types. Images are base64. */
export interface MimeBundle {
  "text/plain": string;
  [mimeType: string]: unknown;
}

/** Registered globally, so that the kernel recognises the objects of any copy of the package. */
export const DISPLAY: unique symbol = Symbol.for("fdlab.display");

/** Something that a notebook shows richly. */
export interface Displayable {
  [DISPLAY](): MimeBundle;
}

export function isDisplayable(value: unknown): value is Displayable {
  return typeof value === "object" && value !== null && typeof (value as Partial<Displayable>)[DISPLAY] === "function";
}

/** A finished bundle as something to show, in a notebook or through console.log. */
export function displayable(bundle: MimeBundle): Displayable {
  const text = (): string => bundle["text/plain"];
  return Object.assign(
    { [DISPLAY]: () => bundle },
    { toString: text, [Symbol.for("nodejs.util.inspect.custom")]: text },
  );
}
