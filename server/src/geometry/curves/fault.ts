import type { Vector } from "../../numerics/box";
import { InputError, type Span } from "../source";

/** A curve that cannot bound a shape. `piece` is the index of the piece of an outline that is to blame. */
export class CurveFault extends InputError {
  piece?: number;

  constructor(code: string, message: string, span?: Span) {
    super(code, message, span);
  }
}

/** A point for a message. Coordinates that are rounding noise beside `size` show as 0. */
export function placeText(point: Vector, dimension: number, size: number): string {
  const shown = point.slice(0, dimension).map((c) => (Math.abs(c) < 1e-6 * size ? 0 : Number(c.toPrecision(4))));
  return `[${shown.join(", ")}]`;
}
