import type { Cell } from "../fem/cells";
import { lattice } from "../fem/lattice";
import { InputError, type Span } from "../geometry/source";
import { ELEMENT_LIMIT } from "../recipes/options";

let limit = { bytes: 8e9, cause: "the limit" };
/** What a solve holds for each node of each element, and for each pair of its vertices. */
const [BYTES_A_NODE, BYTES_A_PAIR] = [500, 110];

/** Lowers the limit for this thread's solves. `cause` starts the sentence "… is 2 GB". */
export function limitMemory(allowance: typeof limit): void {
  if (allowance.bytes < limit.bytes) limit = allowance;
}

const gigabytes = (bytes: number): string => `${Number((bytes / 1e9).toPrecision(2))} GB`;

/** Refuses a start mesh that is too large to solve, before anything is allocated for it. */
export function requireRoom(elements: number, cell: Cell, order: number, span: Span | undefined): void {
  const advice = "Use fewer elements, and let tolerance refine where it must.";
  if (!(elements <= ELEMENT_LIMIT)) {
    const message = `The mesh would have ${elements.toPrecision(2)} elements, and the limit is ${ELEMENT_LIMIT}. ${advice}`;
    throw new InputError("too-many-elements", message, span);
  }
  const bytes = elements * (BYTES_A_NODE * lattice(cell, order).count + BYTES_A_PAIR * cell.vertices.length ** 2);
  if (bytes > limit.bytes) {
    const need = `${elements} elements of order ${order} would need about ${gigabytes(bytes)}`;
    throw new InputError("too-large", `${need}, and ${limit.cause} is ${gigabytes(limit.bytes)}. ${advice}`, span);
  }
}
