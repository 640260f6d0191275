/** The direction of each ray: the wall's normal, mitred at creases, kept in the faces that it slides along, and smoothed. */
import { unitNormal } from "../../geometry/projection";
import { PlacedError } from "../../geometry/source";
import type { Vector } from "../../numerics/box";
import { solveDense } from "../../numerics/dense";
import { type Freedom, freedomWithin } from "../../numerics/freedom";
import {
  distanceBetween,
  dot,
  interpolated,
  minus,
  norm,
  plus,
  times,
  type Triple,
  unit,
  ZERO,
} from "../../numerics/vectors";
import type { EditableMesh } from "../../remesh/editableMesh";
import type { Fronts, Ray } from "./fronts";

/** The lean at a corner dies away over about this many heights, so that the rays next to it do not cross. */
const SPREAD = 2;
const MOST_SWEEPS = 60;
/** The weight of the smoothed direction against that of each wall's height. */
const SMOOTHNESS = 0.02;
/** A ray is no longer than this many heights, however sharp its mitre. */
const LONGEST = 1.8;
/** A ray is mended if its cosine with some wall's normal is below this, and the best possible is not. */
const VISIBLE = 0.3;

/** What a ray must answer to. */
interface Surroundings {
  /** The distinct normals of the surfaces, and those with the facets' own. */
  readonly normals: Vector[];
  readonly facing: Vector[];
  readonly free: Freedom;
  /** For each neighbour in each column: how far that ray leans from `theirs`, this one would from `own`. */
  readonly neighbours: { ray: Ray; own: Vector; theirs: Triple; weight: number }[];
}

function surroundingsOf(mesh: EditableMesh, { rays, columns }: Fronts): Map<Ray, Surroundings> {
  const around = new Map<Ray, Surroundings>();
  for (const ray of rays) {
    const free = freedomWithin(
      ray.sides.map((side) => unitNormal(side, mesh.point(ray.footing))),
      mesh.dimension,
    );
    if (!ray.isFixed) around.set(ray, { normals: [], facing: [], free, neighbours: [] });
  }
  for (const { rays: corners, normals } of columns) {
    corners.forEach((ray, i) => {
      const known = around.get(ray);
      if (!known || !normals) return;
      const own = normals.surface[i];
      if (known.normals.every((other) => dot(other, own) < 1 - 1e-6)) known.normals.push(own);
      known.facing.push(own, normals.facet);
      corners.forEach((other, j) => {
        const weight =
          ((SPREAD * ray.wanted) / mesh.length(ray.footing, other.footing)) ** 2 / (corners.length - 1) ** 2;
        if (j === i) return;
        // In a hollow that is tight for the layers, normals would cross, so the rays there tend to run side by side.
        const chord = minus(mesh.point(other.footing), mesh.point(ray.footing));
        const tightness = (SPREAD * ray.wanted * dot(minus(own, normals.surface[j]), chord)) / dot(chord, chord);
        const theirs = interpolated(normals.surface[j], own, Math.max(0, Math.min(1, tightness)) ** 2);
        known.neighbours.push({ ray: other, own, theirs, weight });
      });
    });
  }
  return around;
}

/** The e within the free directions with the least Σ (e·n − 1)² + SMOOTHNESS·‖e − guess‖², scaled to a mean height of 1. */
function mitre({ normals, free }: Surroundings, guess: Triple): Vector {
  const axes = Array.from({ length: free.length / 3 }, (_, k) => free.subarray(3 * k, 3 * k + 3));
  const sum = (term: (normal: Vector) => number): number => normals.reduce((total, normal) => total + term(normal), 0);
  const matrix = Float64Array.from(
    axes.flatMap((u, i) => axes.map((v, j) => sum((n) => dot(n, u) * dot(n, v)) + SMOOTHNESS * Number(i === j))),
  );
  const parts = Float64Array.from(axes, (u) => sum((n) => dot(n, u)) + SMOOTHNESS * dot(guess, u));
  solveDense(matrix, parts, axes.length);
  return scaled(
    normals,
    axes.reduce((e: Vector, u, k) => plus(e, times(u, parts[k])), ZERO),
  );
}

function scaled(normals: readonly Vector[], direction: Triple): Vector {
  const height = normals.reduce((sum, normal) => sum + dot(normal, direction), 0) / normals.length;
  return times(direction, 1 / Math.max(height, norm(direction) / LONGEST));
}

const visibility = (facing: readonly Vector[], direction: Triple): number =>
  Math.min(...facing.map((normal) => dot(normal, direction))) / norm(direction) || 0;

/** The direction with the largest least cosine: towards the point of the normals' convex hull that is nearest to 0 (Gilbert). */
function mostVisible({ facing, free }: Surroundings): Vector {
  const within = facing.map((normal) => {
    let kept = ZERO;
    for (let at = 0; at < free.length; at += 3)
      kept = plus(kept, times(free.subarray(at), dot(normal, free.subarray(at))));
    return kept;
  });
  let nearest = times(within.reduce(plus), 1 / within.length);
  for (let step = 0; step < 500; step++) {
    const towards = minus(
      within.reduce((p, q) => (dot(q, nearest) < dot(p, nearest) ? q : p)),
      nearest,
    );
    const share = Math.min(1, -dot(nearest, towards) / dot(towards, towards));
    if (!(share > 1e-9)) break;
    nearest = plus(nearest, times(towards, share));
  }
  return nearest;
}

/** `copies` are the sets of rays that periodic sides make one. Throws where no direction leaves all of a ray's walls. */
export function aimRays(mesh: EditableMesh, fronts: Fronts, copies: readonly (readonly Ray[])[]): void {
  const around = surroundingsOf(mesh, fronts);
  const meanNormal = ({ normals }: Surroundings): Vector => unit(normals.reduce(plus));
  for (const [ray, own] of around) ray.direction = mitre(own, meanNormal(own));
  for (let sweep = 0, change = Infinity; sweep < MOST_SWEEPS && change > 1e-3; sweep++) {
    change = 0;
    for (const [ray, own] of around) {
      let [sum, weights] = [meanNormal(own), 1];
      for (const { ray: other, own: normal, theirs, weight } of own.neighbours) {
        sum = plus(sum, times(plus(normal, minus(other.direction, theirs)), weight));
        weights += weight;
      }
      const next = mitre(own, times(sum, 1 / weights));
      change = Math.max(change, distanceBetween(next, ray.direction) || 0);
      if (Number.isFinite(norm(next))) ray.direction = next;
    }
  }
  for (const [ray, own] of around) {
    if (visibility(own.facing, ray.direction) > VISIBLE) continue;
    const best = mostVisible(own);
    if (visibility(own.facing, best) > visibility(own.facing, ray.direction)) ray.direction = scaled(own.normals, best);
    if (visibility(own.facing, ray.direction) > 1e-3) continue;
    const message =
      "No layer can grow at {place}, where surfaces touch or fold so that no direction leads away from them all. Part the surfaces there, round the corner, or leave a face out of the layer.";
    throw new PlacedError("layers-blocked", message, mesh.point(ray.footing), ray.rule.span);
  }
  for (const own of copies) {
    const mean = times(own.map(({ direction }) => direction).reduce(plus), 1 / own.length);
    for (const ray of own) ray.direction = mean;
  }
}
