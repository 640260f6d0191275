/** Numbers and places, as the solver's messages give them. */
import { InputError, PlacedError } from "../geometry/source";
import type { Start } from "../model/start";

export const figure = (value: number, digits = 2): string => String(Number(value.toPrecision(digits)));

/** Two numbers with as many digits as tell them apart. */
export function distinct(first: number, second: number): string[] {
  let digits = 2;
  while (digits < 8 && figure(first, digits) === figure(second, digits)) digits++;
  return [figure(first, digits), figure(second, digits)];
}

export function place(point: ArrayLike<number>, { mesh, spacing }: Pick<Start, "mesh" | "spacing">): string {
  const decimals = Math.max(0, Math.min(20, 3 - Math.floor(Math.log10(spacing))));
  return `(${Array.from(point, (c) => Number(c.toFixed(decimals)))
    .slice(0, mesh.dimension)
    .join(", ")})`;
}

/** Writes the place into the message of a `PlacedError` that the work throws. */
export function withPlaces<T>(start: Start, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof PlacedError)) throw error;
    throw new InputError(error.code, error.message.replace("{place}", place(error.point, start)), error.span);
  }
}
