/** Changes of connectivity, made alike to cells, facets and ridges. They check nothing. */
import type { EditableMesh } from "./editableMesh";

/**
 * Takes out the star of an edge, a triangle or a cell, and fills the hole from `apex`. With a new vertex that is a
 * split, and with a vertex of the star's own link it is a flip.
 */
export function replaceStar(
  { cells, facets, ridges, history }: EditableMesh,
  simplex: readonly number[],
  apex: number,
): void {
  for (const complex of [cells, facets, ridges]) {
    if (simplex.length > complex.corners) continue;
    for (const s of complex.star(simplex[0], simplex[1], simplex[2])) {
      if (simplex.length > 3 && !complex.has(s, simplex[3])) continue;
      if (!complex.has(s, apex)) for (const v of simplex) history.addReplacing(complex, s, v, apex);
      history.remove(complex, s);
    }
  }
}

/** Merges a into b. */
export function contract({ cells, facets, ridges, history }: EditableMesh, a: number, b: number): void {
  for (const complex of [cells, facets, ridges]) {
    for (const s of complex.star(a)) {
      if (!complex.has(s, b)) history.addReplacing(complex, s, a, b);
      history.remove(complex, s);
    }
  }
}
