/** Caps for the holes of an open surface. */
import { append } from "../../../numerics/lists";
import { encircles, loopNormal, triangulate, vertexAt } from "../../../numerics/triangulation";
import { crossProduct, dot, minus, norm, plus, times, unit, ZERO } from "../../../numerics/vectors";
import { InputError } from "../../source";
import { showPoint } from "../context";
import { type Facets, Hinges } from "./facets";

/** Filling a rim takes time in the square of its edges. */
export const MOST_RIM_EDGES = 10_000;
/** A rim lies in the plane of another if it stays within this share of that one's width. */
const COPLANAR = 1e-4;

/** The closed loops of the edges that have one facet. A loop that comes back to a vertex ends there. */
function rimsOf(facets: Facets): number[][] {
  const hinges = new Hinges(facets);
  const onward = new Map<number, number[]>();
  for (const slot of hinges.openSlots().filter((own) => hinges.valence[hinges.ofSlot[own]] === 1)) {
    append(onward, hinges.from(slot), hinges.to(slot));
    append(onward, hinges.to(slot), hinges.from(slot));
  }
  const loops: number[][] = [];
  for (const first of onward.keys()) {
    const [path, places] = [[first], new Map([[first, 0]])];
    for (let v = first; onward.get(v)!.length > 0; v = path.at(-1)!) {
      const next = onward.get(v)!.pop()!;
      onward.get(next)!.splice(onward.get(next)!.indexOf(v), 1);
      if (!places.has(next)) places.set(next, path.push(next) - 1);
      else {
        const loop = path.splice(places.get(next)! + 1);
        for (const u of loop) places.delete(u);
        loops.push([next, ...loop]);
      }
    }
  }
  return loops;
}

/** A fan from the middle of a rim, if the middle sees all of it. It spans a rim that is not flat more gently than ears do. */
function fanOver(points: Float64Array, rim: readonly number[]): number[] | undefined {
  const [corners, normal] = [rim.map((v) => vertexAt(points, v)), loopNormal(points, rim)];
  const middle = times(corners.reduce(plus, ZERO), 1 / rim.length);
  const fan = corners.map((p, k) => [middle, corners.at(k - 1)!, p]);
  const seesAll = fan.every(([, p, q]) => dot(crossProduct(minus(p, middle), minus(q, middle)), normal) > 0);
  return rim.length > 3 && seesAll ? fan.flat(2) : undefined;
}

/**
 * Nine coordinates for each triangle of each cap, the largest cap first. A rim that lies within another in the same
 * plane is a hole in its cap, as at the end of a pipe with a wall.
 */
export function capsOf(facets: Facets): number[][] {
  const { points } = facets;
  const rims = rimsOf(facets)
    .map((loop) => ({ loop, normal: loopNormal(points, loop), holes: [] as number[][] }))
    .sort((a, b) => norm(b.normal) - norm(a.normal));
  const outer: typeof rims = [];
  for (const rim of rims) {
    if (rim.loop.length > MOST_RIM_EDGES) {
      const place = showPoint(points, 3, 3 * rim.loop[0]);
      const message = `The hole at ${place} has more than ${MOST_RIM_EDGES.toLocaleString("en-US")} edges, which is the limit. Close it in the program that made it.`;
      throw new InputError("open-surface", message);
    }
    const around = outer.find(({ loop, normal, holes }) => {
      const isLevel = (v: number): boolean =>
        Math.abs(dot(minus(vertexAt(points, v), vertexAt(points, loop[0])), unit(normal))) <=
        COPLANAR * Math.sqrt(norm(normal));
      const isWithin = (v: number): boolean => isLevel(v) && !loop.includes(v) && encircles(points, loop, v);
      return rim.loop.every(isWithin) && !holes.some((hole) => encircles(points, hole, rim.loop[0]));
    });
    if (around) around.holes.push(rim.loop);
    else outer.push(rim);
  }
  return outer.map(
    ({ loop, holes }) =>
      (holes.length === 0 ? fanOver(points, loop) : undefined) ??
      triangulate(points, loop, holes).flatMap((v) => vertexAt(points, v)),
  );
}
