/** Pairs the triangles of a packed mesh into quads. */
import { append } from "../../numerics/lists";
import { rounded } from "../../numerics/rounding";
import { crossProduct, minus, unit } from "../../numerics/vectors";
import type { EditableMesh } from "../../remesh/editableMesh";
import { type Pairing, pairingsOf } from "../pairing";
import type { CrossField } from "./crossField";

/** The least sine at the corners of a quad that follows the field, and of one that only rids the mesh of two triangles. */
const [FAIR, TOLERABLE] = [0.55, 0.62];
/** An augmenting path breaks up so many quads at most. */
const LONGEST_PATH = 4;

interface Option extends Pairing {
  readonly sine: number;
  readonly merit: number;
}

function leastSine(mesh: EditableMesh, quad: readonly number[]): number {
  const sides = quad.map((v, k) => unit(minus(mesh.point(quad[(k + 1) % 4]), mesh.point(v))));
  return rounded(Math.min(...sides.map((side, k) => crossProduct(sides.at(k - 1)!, side)[2])));
}

/**
 * The quads under each triangle's number. The edges that lie most across the field go first. Then triangles that are
 * left over are paired along short augmenting paths, as in a maximum matching.
 */
export function matchTriangles(mesh: EditableMesh, field: CrossField): Map<number, number[]> {
  const options = pairingsOf(mesh).flatMap((pairing): Option[] => {
    const [a, , b] = pairing.quad;
    const [dx, dy] = minus(mesh.point(b), mesh.point(a));
    const sine = leastSine(mesh, pairing.quad);
    const across = -Math.cos(4 * (Math.atan2(dy, dx) - field.angleAt(a, b)));
    // A square corner is to have one quad.
    const fillsCorner = pairing.quad.some((v) => mesh.cells.star(v).every((s) => pairing.halves.includes(s)));
    return sine < FAIR ? [] : [{ ...pairing, sine, merit: rounded(4 * sine + across + 2 * Number(fillsCorner)) }];
  });
  const [matched, around] = [new Map<number, Option>(), new Map<number, Option[]>()];
  const take = (option: Option): void => option.halves.forEach((s) => matched.set(s, option));
  for (const option of options.sort((p, q) => q.merit - p.merit)) {
    if (!option.halves.some((s) => matched.has(s))) take(option);
    for (const s of option.halves) append(around, s, option);
  }
  const otherHalf = ({ halves }: Option, s: number): number => halves[0] + halves[1] - s;
  const augment = (s: number, visited: readonly number[], left: number): boolean =>
    (around.get(s) ?? []).some((option) => {
      const next = otherHalf(option, s);
      if (option.sine < TOLERABLE || visited.includes(next)) return false;
      const freed = matched.has(next) ? otherHalf(matched.get(next)!, next) : -1;
      if (freed >= 0 && !(left > 0 && augment(freed, [...visited, next, freed], left - 1))) return false;
      take(option);
      return true;
    });
  for (let length = 1; length <= LONGEST_PATH; length++)
    for (const s of around.keys()) if (!matched.has(s)) augment(s, [s], length);
  return new Map([...matched].map(([s, { quad }]) => [s, quad]));
}
