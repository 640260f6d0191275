/**
 * Where the nodes of curved edges and faces belong. A polynomial follows a surface to its full order only if its
 * nodes are smoothly spread, so edges are spaced by arc length, and faces follow their edges.
 */
import { nodalBasis, tabulate } from "../fem/basis";
import { perCell } from "../fem/cells";
import { lattice } from "../fem/lattice";
import { gaussRule, lobattoLine } from "../fem/points";
import { sampler } from "../fem/sampler";
import { project } from "../geometry/projection";
import type { LevelSet } from "../geometry/shape";
import { type Curved, longestEdge, pointsOn } from "../mesh/facets";
import type { Space } from "../mesh/space";
import { invert, multiply, solveDense } from "../numerics/dense";
import type { Freedom } from "../numerics/freedom";
import type { SurfaceRules } from "./nodeRules";

/** Puts point i of a list on the surface, if it can. */
type Drop = (points: Float64Array, i: number) => boolean;

const point = new Float64Array(3);

function dropper(surfaces: readonly LevelSet[], within: Freedom | undefined, d: number, size: number): Drop {
  const options = { reach: size / 2, within };
  return (points, i) => {
    point[2] = 0;
    for (let a = 0; a < d; a++) point[a] = points[d * i + a];
    if (project(point, surfaces, options) === 0) return false;
    let moved = 0;
    for (let a = 0; a < d; a++) moved += (point[a] - points[d * i + a]) ** 2;
    // So far away it has found another sheet of the surface.
    if (moved > size * size) return false;
    for (let a = 0; a < d; a++) points[d * i + a] = point[a];
    return true;
  };
}

/** Slides an edge's nodes until their distances along it are as those of the reference nodes. */
function spaceByArcLength(edge: Curved, drop: Drop): void {
  const { order, dimension: d, nodes } = edge;
  const basis = nodalBasis(edge.cell, order);
  const t = basis.nodes.line!;
  for (let round = 0; round < 2; round++) {
    const arcs = [0];
    for (let i = 1; i <= order; i++) arcs.push(arcs[i - 1] + arcBetween(edge, i));
    const slopes = sampler(basis, basis.nodes).slopes(nodes, 0, d);
    let isEven = true;
    for (let i = 1; i < order; i++) {
      let speed = 0;
      for (let a = 0; a < d; a++) speed += slopes[a * (order + 1) + i] ** 2;
      const shift = Math.max(-0.1, Math.min(0.1, (t[i] * arcs[order] - arcs[i]) / Math.sqrt(speed))) || 0;
      // The middle of an arc of a circle is in its place from the start.
      if (Math.abs(shift) < 1e-9) continue;
      isEven = false;
      for (let a = 0; a < d; a++) nodes[d * i + a] += shift * slopes[a * (order + 1) + i];
      drop(nodes, i);
    }
    if (isEven) return;
  }
}

/** Three Gauss points between nodes i − 1 and i of a line. */
const spanRule = perCell((cell, order, i) => {
  const [from, to] = lobattoLine(order).points.subarray(i - 1);
  const { points, weights } = gaussRule(cell, 3);
  const line = points.map((t) => from + t * (to - from));
  return { cell, count: 3, points: line, line, weights: weights.map((weight) => weight * (to - from)) };
});

function arcBetween({ cell, order, dimension: d, nodes }: Curved, i: number): number {
  const rule = spanRule(cell, order, i);
  const slopes = sampler(nodalBasis(cell, order), rule).slopes(nodes, 0, d);
  let arc = 0;
  for (let q = 0; q < 3; q++)
    arc += rule.weights[q] * Math.sqrt(slopes[q] ** 2 + slopes[3 + q] ** 2 + (d === 3 ? slopes[6 + q] ** 2 : 0));
  return arc;
}

/** The interior basis functions at Gauss points, the L² projection onto them, and room for a point at each. */
const leastSquares = perCell((cell, order) => {
  const rule = gaussRule(cell, order + 3);
  const { interior, count } = lattice(cell, order);
  const all = tabulate(nodalBasis(cell, order), rule);
  const n = interior.length;
  const values = Float64Array.from(
    { length: rule.count * n },
    (_, k) => all[Math.floor(k / n) * count + interior[k % n]],
  );
  const weighted = values.map(
    (_, k) => rule.weights[k % rule.count] * values[(k % rule.count) * n + Math.floor(k / rule.count)],
  );
  const projector = multiply(invert(multiply(weighted, values, rule.count), n), weighted, n);
  return { rule, values, projector, feet: new Float64Array(3 * rule.count) };
});

/** Integral fitting: moves the interior nodes off the surface so that ∫ distance² is least. */
function fitInTheMean(curved: Curved, drop: Drop): void {
  const { cell, order, dimension: d, nodes } = curved;
  const { rule, projector, feet } = leastSquares(cell, order);
  const samples = pointsOn(curved, rule);
  for (let k = 0; k < samples.length; k++) feet[k] = samples[k];
  for (let q = 0; q < rule.count; q++) if (!drop(feet, q)) return;
  const { interior } = lattice(cell, order);
  for (let i = 0; i < interior.length; i++) {
    for (let a = 0; a < d; a++) {
      let shift = 0;
      for (let q = 0; q < rule.count; q++)
        shift += projector[i * rule.count + q] * (feet[d * q + a] - samples[d * q + a]);
      nodes[d * interior[i] + a] += shift;
    }
  }
}

/**
 * In 2D the nodes may also slide along the curve, by Gauss-Newton on ∫ distance². With those freedoms a cubic
 * follows a circle to sixth order instead of fourth. A slide is kept only while it is small and gains much.
 */
function fitParametrisation(edge: Curved, surface: LevelSet, size: number): void {
  const { rule, values } = leastSquares(edge.cell, edge.order);
  const n = 2 * (edge.order - 1);
  const slope = new Float64Array(12);
  const trial = { ...edge, nodes: edge.nodes.slice() };
  const start = edge.nodes.slice();
  for (let step = 0, best = Infinity; step < 5; step++) {
    const [matrix, shift, row] = [new Float64Array(n * n), new Float64Array(n), new Float64Array(n)];
    const x = pointsOn(trial, rule);
    let error = 0;
    for (let q = 0; q < rule.count; q++) {
      const value = surface.gradient(x[2 * q], x[2 * q + 1], 0, slope);
      const steepness = Math.hypot(slope[0], slope[1]);
      error += rule.weights[q] * (value / steepness) ** 2;
      for (let i = 0; i < n; i++) row[i] = (values[(q * n) / 2 + (i >> 1)] * slope[i & 1]) / steepness;
      for (let i = 0; i < n; i++) {
        shift[i] -= (rule.weights[q] * row[i] * value) / steepness;
        for (let j = 0; j < n; j++) matrix[i * n + j] += rule.weights[q] * row[i] * row[j];
      }
    }
    if (error < best / 2) {
      best = error;
      edge.nodes.set(trial.nodes);
    }
    // Damped so that a slide of a tenth of the edge costs as much as the error that is left.
    for (let i = 0; i < n; i++) matrix[i * n + i] += (100 * best) / size ** 2 + 1e-15;
    if (!solveDense(matrix, shift, n)) return;
    for (let i = 0; i < n; i++) trial.nodes[2 + i] += shift[i];
    if (!trial.nodes.every((c, i) => Math.abs(c - start[i]) < (0.1 * size) / edge.order)) return;
  }
}

const roomFor = perCell((cell, order, d) => new Float64Array(d * lattice(cell, order).count));

/**
 * The positions `x` with every fitted edge and face laid on its surfaces, and the elements behind them blended.
 * They may not be valid. With `integral`, nodes give way to the fit of the whole edge or face.
 */
export function layOnSurface(space: Space, rules: SurfaceRules, x: Float64Array, integral: boolean): Float64Array {
  const d = space.mesh.dimension;
  const laid = x.slice();
  space.blend(x, laid, (dimension, _, { cell, order, nodes: numbers }) => {
    const { interior } = lattice(cell, order);
    const first = numbers[interior[0]];
    const surfaces = dimension < d ? rules.fitted.get(first) : undefined;
    if (surfaces) {
      const nodes = roomFor(cell, order, d);
      for (let i = 0; i < numbers.length; i++) for (let a = 0; a < d; a++) nodes[d * i + a] = laid[d * numbers[i] + a];
      const curved = { cell, order, dimension: d, nodes };
      const size = longestEdge(curved);
      const drop = dropper(surfaces, rules.sliding.get(first), d, size);
      if (interior.every((i) => drop(nodes, i))) {
        if (dimension === 1) spaceByArcLength(curved, drop);
        if (integral) fitInTheMean(curved, drop);
        if (integral && d === 2 && order > 2) fitParametrisation(curved, surfaces[0], size);
        for (const i of interior) for (let a = 0; a < d; a++) laid[d * numbers[i] + a] = nodes[d * i + a];
      }
    }
    for (const i of interior) {
      if (rules.pinned[numbers[i]]) for (let a = 0; a < d; a++) laid[d * numbers[i] + a] = x[d * numbers[i] + a];
    }
  });
  return laid;
}
