/** The smooth union: the quadratic smooth minimum of width k. */
import type { Dimension } from "../../fem/cells";
import { subtract } from "../levelSets/combined";
import { Fillet, SmoothMinimum } from "../levelSets/fillet";
import { negate, shift } from "../levelSets/mapped";
import { Plane } from "../levelSets/plane";
import { once } from "../../numerics/once";
import type { SmoothLevelSet } from "../shape";
import { isEmpty, overlap } from "../../numerics/vectors";
import { type Body, boxOf, type Joint, type Setting } from "./body";
import { complement, lowered, sharedFloor } from "./booleans";
import { all, any, below, belowSeam, NOTHING, not, piecewise, type Region } from "./region";

/** Beyond this many pairs of pieces, a fillet is no longer divided at the creases of what it joins. */
const MOST_PAIRS = 5000;

/** Many terms are blended half against half, which keeps the tree shallow and lets a far half be skipped. */
export function blendedUnion(terms: readonly Body[], k: number, setting: Setting): Body {
  const among = (from: number, to: number): Body => {
    const cut = Math.ceil((from + to) / 2);
    return cut === to
      ? terms[from]
      : blend({ a: among(from, cut), b: among(cut, to), k, cut, origin: setting.origin }, setting.dimension);
  };
  return among(0, terms.length);
}

export function blendedIntersection(terms: readonly Body[], k: number, setting: Setting): Body {
  return roundedIntersection(terms, (complements) => blendedUnion(complements, k, setting));
}

/** The complement of a rounded union of the complements. */
export function roundedIntersection(terms: readonly Body[], unite: (complements: Body[]) => Body): Body {
  return {
    ...complement(unite(terms.map(complement))),
    // Rounding only takes away from the sharp intersection.
    floor: terms.find(({ floor }) => floor)?.floor,
    support: (direction, level) => terms.reduce((least, t) => Math.min(least, t.support(direction, level)), Infinity),
  };
}

function blend(joint: Joint, dimension: Dimension): Body {
  const { a, b, k, origin } = joint;
  return {
    levelSet: new SmoothMinimum(a, b, k),
    floor: lowered(sharedFloor([a, b]), k / 4),
    support: (direction, level) => Math.max(a.support(direction, level + k / 4), b.support(direction, level + k / 4)),
    region: (level) => any([a.region(level), b.region(level), fillets(joint, level, dimension)]),
    originAt(x, y, z, step) {
      const gap = a.levelSet.value(x, y, z) - b.levelSet.value(x, y, z);
      return Math.abs(gap) < k ? origin : (gap < 0 ? a : b).originAt(x, y, z, step);
    },
    joint,
    backgrounds: () => [a, b].flatMap((term) => term.backgrounds?.() ?? []),
  };
}

/**
 * What the blend adds to a and b. The smooth minimum rises with both, so it distributes over the min and max within
 * them: each pair of smooth pieces gets its own fillet, and a crease of a or b runs on through the blend.
 */
function fillets(outer: Joint, level: number, dimension: Dimension): Region {
  const { k, origin } = outer;
  const reachOf = once((body: Body) => boxOf(body, level + k, dimension));
  const splitOf = once((body: Body) => body.split?.(level, level + k));
  const regionOf = once((body: Body) => body.region(level));
  let pairs = 0;
  const hasCreases: (body: Body) => boolean = once(
    (body) => splitOf(body) !== undefined || (!!body.joint && (hasCreases(body.joint.a) || hasCreases(body.joint.b))),
  );

  let made = 0;
  const filletOf = (a: SmoothLevelSet, b: SmoothLevelSet): Region => {
    const fillet = below(shift(new Fillet(a, b, k), level), origin, piecewise(origin, `${outer.cut} fillet ${++made}`));
    return all([fillet, ...seamsOf(a, b, outer, made)]);
  };

  const divided = (whole: Body, other: Body): Region | undefined => {
    if (!hasCreases(whole) || pairs > MOST_PAIRS) return undefined;
    const { joint } = whole;
    if (joint) {
      // An inner blend is one of its terms on each side of its band. Within the band it is taken whole.
      const [notB, notA] = seamsOf(joint.a.levelSet, joint.b.levelSet, joint, 0);
      const band = new Fillet(joint.a.levelSet, joint.b.levelSet, joint.k);
      return any([
        all([not(notA), between(joint.a, other)]),
        all([not(notB), between(joint.b, other)]),
        all([notA, notB, filletOf(band, other.levelSet)]),
      ]);
    }
    const { kind, terms } = splitOf(whole)!;
    const added = terms.map((term) => between(term, other));
    if (kind === "min" || added.every((region) => region === NOTHING)) return any(added);
    return all(terms.map((term, i) => any([regionOf(term), added[i]])));
  };

  const between = (a: Body, b: Body): Region => {
    if (isConstant(a) || isConstant(b) || isEmpty(overlap(reachOf(a), reachOf(b)))) return NOTHING;
    pairs++;
    return divided(a, b) ?? divided(b, a) ?? filletOf(a.levelSet, b.levelSet);
  };
  return between(outer.a, outer.b);
}

/** Where a − b < k, and where b − a < k. */
function seamsOf(a: SmoothLevelSet, b: SmoothLevelSet, { k, cut, origin }: Joint, pair: number): Region[] {
  const gap = subtract(a, b);
  return [gap, negate(gap)].map((side, i) =>
    belowSeam(shift(side, k), origin, piecewise(origin, `${cut} seam ${pair} ${i}`)),
  );
}

/** An edge on the axis of a `revolve` leaves such a body behind. */
function isConstant({ levelSet }: Body): boolean {
  return levelSet instanceof Plane && !Number.isFinite(levelSet.offset);
}
