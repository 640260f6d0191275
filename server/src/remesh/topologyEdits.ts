/** Changes of connectivity, made alike to cells, facets and ridges. They check nothing. */
import { Complex } from "./complex";
import type { EditableMesh } from "./editableMesh";
import { EditHistory } from "./history";

/**
 * Takes out the star of an edge, a triangle or a cell, and fills the hole from `apex`. With a new vertex that is a
 * split, and with a vertex of the star's own link it is a flip.
 */
export function replaceStar(
  { cells, facets, ridges, history }: EditableMesh,
  simplex: readonly number[],
  apex: number,
): void {
  replaceIn(cells, history, simplex, apex);
  replaceIn(facets, history, simplex, apex);
  replaceIn(ridges, history, simplex, apex);
}

/** New simplices go to the head of a vertex's list, so a walk along it meets only the old ones. */
function replaceIn(complex: Complex, history: EditHistory, simplex: readonly number[], apex: number): void {
  if (simplex.length > complex.corners) return;
  for (let slot = complex.first[simplex[0]]; slot >= 0; slot = complex.next[slot]) {
    const s = slot >> 2;
    let shared = 1;
    while (shared < simplex.length && complex.has(s, simplex[shared])) shared++;
    if (shared < simplex.length) continue;
    if (!complex.has(s, apex)) for (let k = 0; k < shared; k++) history.addReplacing(complex, s, simplex[k], apex);
    history.remove(complex, s);
  }
}

/** Merges a into b. */
export function contract({ cells, facets, ridges, history }: EditableMesh, a: number, b: number): void {
  contractIn(cells, history, a, b);
  contractIn(facets, history, a, b);
  contractIn(ridges, history, a, b);
}

function contractIn(complex: Complex, history: EditHistory, a: number, b: number): void {
  while (complex.touches(a)) {
    const s = complex.first[a] >> 2;
    if (!complex.has(s, b)) history.addReplacing(complex, s, a, b);
    history.remove(complex, s);
  }
}
