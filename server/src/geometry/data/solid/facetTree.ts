/** A tree of boxes over facets. */
import { boxAround, diagonal } from "../../../numerics/box";
import { BoxTree, emptyBoxes, stretchBox } from "../../../numerics/boxTree";
import { distanceBetween, facetBoxes, type Facets } from "./facets";

export interface FacetTree {
  readonly tree: BoxTree;
  /** The facet of each item. */
  readonly facetOf: Int32Array;
}

/** No slice is shorter than this share of the diagonal, and there are no more slices than this beyond one a facet. */
const [SHORTEST, SPARE_SLICES] = [1 / 40, 100_000];

/**
 * CAD programs write long slivers, and the box of one that lies aslant is nearly all empty. Such a facet is entered as
 * several slices, each with a box of its own (early split clipping; Ernst and Greiner, 2007).
 */
export function facetTree(facets: Facets, members: Int32Array): FacetTree {
  const { points, corners, dimension } = facets;
  const whole = facetBoxes(facets, members);
  const shortest = SHORTEST * diagonal(boxAround(whole, 3));
  const counts = members.map((f, i) => {
    const [x, y, z] = [0, 1, 2].map((a) => whole[6 * i + 3 + a] - whole[6 * i + a]);
    const length = Math.sqrt(x * x + y * y + z * z);
    if (dimension === 2 || length < 2 * shortest) return 1;
    const [a, b, c] = [0, 1, 2].map((k) => distanceBetween(points, corners[3 * f + k], corners[3 * f + ((k + 1) % 3)]));
    const area = Math.sqrt(Math.max(0, (a + b + c) * (b + c - a) * (a + c - b) * (a + b - c))) / 4;
    return Math.max(1, Math.min(length / shortest, (x * y + y * z + z * x) / (4 * area) || 1));
  });
  const total = counts.reduce((a, b) => a + b, 0);
  if (total === members.length || total > members.length + SPARE_SLICES)
    return { tree: new BoxTree(whole), facetOf: members };

  const [boxes, facetOf] = [emptyBoxes(total), new Int32Array(total)];
  let item = 0;
  members.forEach((f, i) => {
    const extents = [0, 1, 2].map((a) => whole[6 * i + 3 + a] - whole[6 * i + a]);
    const axis = extents.indexOf(Math.max(...extents));
    const levelOf = (slice: number): number => whole[6 * i + axis] + (extents[axis] * slice) / counts[i];
    for (let slice = 0; slice < counts[i]; slice++, item++) {
      facetOf[item] = f;
      const [low, high] = [
        slice > 0 ? levelOf(slice) : -Infinity,
        slice + 1 < counts[i] ? levelOf(slice + 1) : Infinity,
      ];
      for (let k = 0; k < 3; k++) {
        const [p, q] = [3 * corners[3 * f + k], 3 * corners[3 * f + ((k + 1) % 3)]];
        const [from, to] = [points[p + axis], points[q + axis]];
        if (Math.max(from, to) < low || Math.min(from, to) > high) continue;
        [from, to].forEach((end, own) => {
          const inside = Math.max(low, Math.min(high, end));
          const share = (inside - from) / (to - from);
          for (let a = 0; a < 3; a++) {
            const between = points[p + a] + share * (points[q + a] - points[p + a]);
            stretchBox(boxes, item, a, inside === end ? points[(own ? q : p) + a] : between);
          }
        });
      }
    }
  });
  return { tree: new BoxTree(boxes), facetOf };
}
