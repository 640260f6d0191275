/* Changes of connectivity, made alike to cells, facets and ridges. They check nothing. */
import { Complex } from "./complex";
import { addReplacing, remove } from "./history";
import { Mesh } from "./mesh";

/**
 * Takes out the star of an edge, a triangle or a cell, and fills the hole from `apex`. With a new vertex that is a
 * split, and with a vertex of the star's own link it is a flip. The simplex has −1 for the vertices that it lacks.
 */
export function replaceStar(mesh: Mesh, a: i32, b: i32, c: i32, d: i32, apex: i32): void {
  replaceIn(mesh, mesh.cells, a, b, c, d, apex);
  replaceIn(mesh, mesh.facets, a, b, c, d, apex);
  replaceIn(mesh, mesh.ridges, a, b, c, d, apex);
}

/** New simplices go to the head of a vertex's list, so a walk along it meets only the old ones. */
function replaceIn(mesh: Mesh, complex: Complex, a: i32, b: i32, c: i32, d: i32, apex: i32): void {
  for (let slot = complex.first[a]; slot >= 0; slot = complex.next[slot]) {
    const s = slot >> 2;
    if (!complex.hasBoth(s, b, c < 0 ? b : c) || (d >= 0 && !complex.has(s, d))) continue;
    if (!complex.has(s, apex)) {
      addReplacing(mesh, complex, s, a, apex);
      addReplacing(mesh, complex, s, b, apex);
      if (c >= 0) addReplacing(mesh, complex, s, c, apex);
      if (d >= 0) addReplacing(mesh, complex, s, d, apex);
    }
    remove(mesh, complex, s);
  }
}

/** Merges a into b. */
export function contract(mesh: Mesh, a: i32, b: i32): void {
  contractIn(mesh, mesh.cells, a, b);
  contractIn(mesh, mesh.facets, a, b);
  contractIn(mesh, mesh.ridges, a, b);
}

function contractIn(mesh: Mesh, complex: Complex, a: i32, b: i32): void {
  while (complex.touches(a)) {
    const s = complex.first[a] >> 2;
    if (!complex.has(s, b)) addReplacing(mesh, complex, s, a, b);
    remove(mesh, complex, s);
  }
}

/** The link condition (Dey et al., 1999): the two ends have no neighbour in common but those on the edge's own star. */
export function keepsTopology(complex: Complex, a: i32, b: i32): bool {
  if (!complex.touches(a) || !complex.touches(b)) return true;
  const onEdge = complex.link(complex.star(a, b), a, b).length;
  const ofA = complex.link(complex.star(a, a), a, b);
  // The walk that finds b's neighbours goes on, and so knows those of a that they have in common.
  complex.link(complex.star(b, b), a, b);
  let common = 0;
  for (let i = 0; i < ofA.length; i++) if (!complex.meets(ofA[i])) common++;
  if (common > onEdge) return false;
  // In a closed shell of four triangles, or a ring of three edges, two simplices would still become one.
  for (let slot = complex.first[a]; complex.corners === 3 && slot >= 0; slot = complex.next[slot]) {
    const c = complex.vertex(slot >> 2, ((slot & 3) + 1) % 3);
    const d = complex.vertex(slot >> 2, ((slot & 3) + 2) % 3);
    if (c !== b && d !== b && complex.find(b, c, d) >= 0) return false;
  }
  return true;
}
