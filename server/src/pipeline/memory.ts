import { ELEMENT_LIMIT } from "../recipes/options";
import type { Cell } from "../fem/cells";
import { lattice } from "../fem/lattice";
import { InputError, type Span } from "../geometry/source";

const MEMORY_LIMIT = 8e9;
/** What a solve holds for each node of each element, and for each pair of its vertices. */
const [BYTES_A_NODE, BYTES_A_PAIR] = [500, 110];

/** Refuses a start mesh that is too large to solve, before anything is allocated for it. */
export function requireRoom(elements: number, cell: Cell, order: number, span: Span | undefined): void {
  const advice = "Use fewer elements, and let tolerance refine where it must.";
  if (!(elements <= ELEMENT_LIMIT)) {
    const message = `The mesh would have ${elements.toPrecision(2)} elements, and the limit is ${ELEMENT_LIMIT}. ${advice}`;
    throw new InputError("too-many-elements", message, span);
  }
  const bytes = elements * (BYTES_A_NODE * lattice(cell, order).count + BYTES_A_PAIR * cell.vertices.length ** 2);
  if (bytes > MEMORY_LIMIT) {
    const need = `${elements} elements of order ${order} would need about ${Math.ceil(bytes / 1e9)} GB`;
    throw new InputError("too-large", `${need}, and the limit is ${MEMORY_LIMIT / 1e9} GB. ${advice}`, span);
  }
}
