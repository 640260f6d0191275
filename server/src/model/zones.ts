/** Zones divide space: the inside of the geometry, its outside, and then any named regions. */
import { isInside, patchesOf, type Verdict } from "../geometry/logic";
import type { Patch } from "../geometry/shape";
import type { Triple } from "../numerics/vectors";

export const [INSIDE, OUTSIDE] = [0, 1];

/** A zone claims the points at which `logic` has the value `when`. */
export interface Claim {
  readonly zone: number;
  readonly logic: Verdict;
  readonly when: boolean;
}

/** A point belongs to the last claim that holds it, else to `rest`. With no claims left, the zone is decided. */
export interface Zoning {
  readonly rest: number;
  readonly claims: readonly Claim[];
}

/** Simplifies each claim's logic. One that now holds everywhere hides those before it, surfaces and all. */
export function narrowed({ rest, claims }: Zoning, simplify: (logic: Verdict) => Verdict): Zoning {
  const open: Claim[] = [];
  for (let k = claims.length - 1; k >= 0; k--) {
    const { zone, when } = claims[k];
    const logic = simplify(claims[k].logic);
    if (logic === when) {
      rest = zone;
      break;
    }
    if (typeof logic !== "boolean") open.unshift({ zone, logic, when });
  }
  while (open[0]?.zone === rest) open.shift();
  return { rest, claims: open };
}

/** The patches that the zone still depends on, ascending. */
export function openPatches({ claims }: Zoning): number[] {
  if (claims.length === 1) return patchesOf(claims[0].logic);
  return [...new Set(claims.flatMap(({ logic }) => patchesOf(logic)))].sort((a, b) => a - b);
}

export function zoneAt({ rest, claims }: Zoning, patches: readonly Patch[], point: Triple): number {
  return (
    claims.findLast(({ logic, when }) => isInside(logic, patches, point[0], point[1], point[2]) === when)?.zone ?? rest
  );
}
