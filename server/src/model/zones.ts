/** Zones divide space: the inside of the geometry, its outside, and then any named regions. */
import { isInside, patchesOf, type Verdict } from "../geometry/logic";
import type { Companion, LevelSet, Patch } from "../geometry/shape";
import type { Triple } from "../numerics/vectors";

export const [INSIDE, OUTSIDE, FIRST_REGION] = [0, 1, 2];

/** A zone claims the points at which `logic` has the value `when`. */
export interface Claim {
  readonly zone: number;
  readonly logic: Verdict;
  readonly when: boolean;
  /** The σ of the whole logic. Its bounds are far quicker, since it skips the parts that are distant. */
  readonly levelSet: LevelSet;
}

/** A point belongs to the last claim that holds it, else to `rest`. With no claims left, the zone is decided. */
export interface Zoning {
  readonly rest: number;
  readonly claims: readonly Claim[];
}

export const NO_CLAIMS: readonly Claim[] = [];

/** Space divided into the inside of one shape and the rest. */
export function twoZones({ logic, levelSet }: Companion): Zoning {
  return { rest: OUTSIDE, claims: [{ zone: INSIDE, logic, when: true, levelSet }] };
}

/** Simplifies each claim's logic. One that now holds everywhere hides those before it, surfaces and all. */
export function narrowed({ rest, claims }: Zoning, simplify: (logic: Verdict, claim: Claim) => Verdict): Zoning {
  let open = NO_CLAIMS;
  for (let k = claims.length - 1; k >= 0; k--) {
    const { zone, when, levelSet } = claims[k];
    const logic = simplify(claims[k].logic, claims[k]);
    if (logic === when) {
      rest = zone;
      break;
    }
    if (typeof logic !== "boolean")
      open = open.length === 0 ? [{ zone, logic, when, levelSet }] : [{ zone, logic, when, levelSet }, ...open];
  }
  while (open.length > 0 && open[0].zone === rest) open = open.slice(1);
  return { rest, claims: open };
}

/** The patches that the zone still depends on, ascending. */
export function openPatches({ claims }: Zoning): number[] {
  if (claims.length === 1) return patchesOf(claims[0].logic);
  return [...new Set(claims.flatMap(({ logic }) => patchesOf(logic)))].sort((a, b) => a - b);
}

export function zoneAt({ rest, claims }: Zoning, patches: readonly Patch[], point: Triple): number {
  for (let k = claims.length - 1; k >= 0; k--)
    if (isInside(claims[k].logic, patches, point[0], point[1], point[2]) === claims[k].when) return claims[k].zone;
  return rest;
}
