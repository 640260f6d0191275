/**
 * The smooth faces that facets are samples of. Each facet carries a quadratic arch through its vertices, whose slopes
 * come from the normals there, as in Phong tessellation (Boubekeur and Alexa, 2008).
 */
import { dot, nextSlot, normalise } from "./facets";
import { type Flats, sagittaAt, turnAt } from "./flats";
import type { Surface } from "./surface";

export interface Arches {
  /** For each slot, the normal of its own piece at its vertex. */
  readonly normals: Float64Array;
  /** For each slot, the height of the arch over the middle of the edge from its corner to the next. */
  readonly rises: Float64Array;
  /** For each piece, the largest sagitta of its hinges, and the greatest height of its arches. */
  readonly sagittas: Float64Array;
  readonly heights: Float64Array;
}

/** A flat below this share of the largest at a vertex has no say in its normal. So a plane stays flat up to its fillet. */
const MINOR = 0.25;

function cornerNormals(surface: Surface, { flatOf, sizes }: Flats, pieceOf: Int32Array): Float64Array {
  const { fans, corners } = surface;
  const normals = new Float64Array(3 * corners.length);
  const done = new Uint8Array(corners.length);
  const own: number[] = [];
  for (let slot = 0; slot < corners.length; slot++) {
    if (done[slot]) continue;
    let largest = (own.length = 0);
    for (let i = fans.start[corners[slot]]; i < fans.start[corners[slot] + 1]; i++) {
      const f = surface.facetOf(fans.members[i]);
      if (pieceOf[f] !== pieceOf[surface.facetOf(slot)]) continue;
      own.push(fans.members[i]);
      largest = Math.max(largest, sizes[flatOf[f]]);
    }
    for (const other of own) {
      const f = surface.facetOf(other);
      const weight = sizes[flatOf[f]] < MINOR * largest ? 0 : surface.angle(other);
      for (let a = 0; a < 3; a++) normals[3 * slot + a] += weight * surface.normals[3 * f + a];
    }
    if (normalise(normals, slot) === 0)
      normals.set(surface.normals.subarray(3 * surface.facetOf(slot), 3 * surface.facetOf(slot) + 3), 3 * slot);
    for (const other of own) {
      normals.copyWithin(3 * other, 3 * slot, 3 * slot + 3);
      done[other] = 1;
    }
  }
  return normals;
}

/** An arch may be this much higher than the sagitta, which is only an estimate. */
const HIGHEST = 1.1;

export function arch(surface: Surface, flats: Flats, pieceOf: Int32Array, count: number): Arches {
  const { dimension, corners, points, hinges } = surface;
  const [sagittas, heights] = [new Float64Array(count), new Float64Array(count)];
  hinges.twin.forEach((twin, slot) => {
    const piece = pieceOf[surface.facetOf(slot)];
    if (twin > slot && pieceOf[surface.facetOf(twin)] === piece)
      sagittas[piece] = Math.max(sagittas[piece], sagittaAt(surface, slot));
  });
  const normals = cornerNormals(surface, flats, pieceOf);
  const rises = Float64Array.from(corners, (from, slot) => {
    const [next, piece] = [nextSlot(slot, dimension), pieceOf[surface.facetOf(slot)]];
    const to = corners[next];
    const leaving = dot(normals, slot, points, from) - dot(normals, slot, points, to);
    const arriving = dot(normals, next, points, to) - dot(normals, next, points, from);
    // The monotonised central limiter: an edge that is level at one end, or inflected, stays straight.
    if (leaving * arriving <= 0) return 0;
    const slope = Math.min(Math.abs(leaving + arriving) / 2, 2 * Math.abs(leaving), 2 * Math.abs(arriving));
    // Where faces cross at a small angle, one that rises a little moves their edge far.
    const hinge = nextSlot(next, dimension);
    const isRim = dimension === 3 && hinges.twin[hinge] >= 0 && pieceOf[hinges.across(hinge)] !== piece;
    const room = isRim ? Math.min(1, 2 * Math.sin(turnAt(surface, hinge))) : 1;
    return Math.sign(leaving) * Math.min(slope / 4, HIGHEST * room * sagittas[piece]);
  });
  pieceOf.forEach((piece, f) => {
    let sum = 0;
    for (let slot = dimension * f; slot < dimension * (f + 1); slot++) {
      heights[piece] = Math.max(heights[piece], Math.abs(rises[slot]));
      sum += rises[slot];
    }
    heights[piece] = Math.max(heights[piece], (4 / 9) * Math.abs(sum));
  });
  return { normals, rises, sagittas, heights };
}
