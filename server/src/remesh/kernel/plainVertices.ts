/* Most vertices of the surface lie within one face, and need nothing of the model to be classified. */
import { Flag, Trait } from "../layout";
import { Complex } from "./complex";
import { reclassify } from "./history";
import { Mesh } from "./mesh";

/** The vertex of a triangle that is neither of two. */
function thirdOf(facets: Complex, f: i32, a: i32, b: i32): i32 {
  return facets.vertex(f, 0) + facets.vertex(f, 1) + facets.vertex(f, 2) - a - b;
}

/** Whether so many triangles at a vertex form one closed fan, with two on each edge. */
function isClosedFan(facets: Complex, v: i32, count: i32): bool {
  const first = facets.first[v] >> 2;
  let u = facets.vertex(first, i32((facets.first[v] & 3) === 0));
  facets.startWalk(v, v);
  for (let f = first, steps = 1; steps <= count && facets.meets(u); steps++) {
    f = facets.find(v, u, u, f);
    if (f < 0 || f === first) return f === first && steps === count;
    u = thirdOf(facets, f, v, u);
  }
  return false;
}

function isPlain(facets: Complex, v: i32): bool {
  let count = 0;
  for (let slot = facets.first[v]; slot >= 0; slot = facets.next[slot], count++)
    if (facets.tags[slot >> 2] !== facets.tags[facets.first[v] >> 2]) return false;
  return facets.corners === 2 ? count === 2 : isClosedFan(facets, v, count);
}

/** Classifies the vertices that lie within one face, and chooses the others that have a facet. */
export function classifyPlainVertices(mesh: Mesh): void {
  for (let v = 0; v < mesh.vertexCount; v++) {
    mesh.chosen[v] = i32(mesh.facets.touches(v) && !isPlain(mesh.facets, v));
    if (mesh.chosen[v] || !mesh.facets.touches(v)) continue;
    const curved = mesh.supportOf(mesh.facets.first[v] >> 2).is(Trait.Flat) ? 0 : Flag.Curved;
    reclassify(mesh, v, mesh.dimension - 1, (mesh.flags[v] & (Flag.Held | Flag.Astray)) | curved);
  }
}
