import { expect, test } from "vitest";
import { nodalBasis } from "../../server/src/fem/basis";
import { TET } from "../../server/src/fem/cells";
import { evenPoints, gaussRule, type PointSet } from "../../server/src/fem/points";
import { sampler } from "../../server/src/fem/sampler";
import { MeshBuilder } from "../../server/src/mesh/builder";
import { cubedTetQualities, quickTetProofs, tetVolumes } from "../../server/src/mesh/quadraticTets";
import { determinant, invert } from "../../server/src/numerics/dense";
import { seeded } from "../support/meshes";

const random = seeded(5);
const REFERENCE = evenPoints(TET, 2).points;
/** From nearly straight to badly folded. */
const TETS = Array.from({ length: 300 }, (_, k) => REFERENCE.map((c) => c + (k / 600) * (random() - 0.5)));

/** Each is an element by itself, and those with four nodes are straight. */
function meshOf(tets: Float64Array[]) {
  const builder = new MeshBuilder(3);
  for (const nodes of tets) builder.add(TET, nodes.length === 30 ? 2 : 1, [0, 1, 2, 3], nodes, 0);
  return builder.build([{ name: "all" }], []);
}

function jacobians(nodes: Float64Array, at: PointSet) {
  const slopes = sampler(nodalBasis(TET, 2), at).slopes(nodes, 0, 3);
  return Array.from({ length: at.count }, (_, q) => Array.from({ length: 9 }, (_, k) => slopes[k * at.count + q]));
}

const leastDeterminant = (nodes: Float64Array) =>
  Math.min(...jacobians(nodes, evenPoints(TET, 10)).map((j) => determinant(j, 3)));

test("the volume is that of Gauss's rule, also far from the origin", () => {
  const rule = gaussRule(TET, 4);
  const [near, far] = [0, 1e6].map((by) => tetVolumes(meshOf(TETS.map((nodes) => nodes.map((c) => c + by)))));
  for (const [e, nodes] of TETS.entries()) {
    const volume = jacobians(nodes, rule).reduce((sum, j, q) => sum + rule.weights[q] * determinant(j, 3), 0);
    expect(near[e]).toBeCloseTo(volume, 13);
    expect(far[e]).toBeCloseTo(volume, 8);
  }
});

test("the quality is the least mean ratio on the lattice, and negative for a fold", () => {
  const w = invert(TET.ideal, 3);
  const meanRatio = (j: number[]) => {
    const t = j.map((_, k) => [0, 1, 2].reduce((sum, b) => sum + j[k - (k % 3) + b] * w[3 * b + (k % 3)], 0));
    const det = determinant(t, 3);
    return (3 * Math.cbrt(det * Math.abs(det))) / Math.hypot(...t) ** 2;
  };
  const cubed = cubedTetQualities(meshOf(TETS), 4);
  for (const [e, nodes] of TETS.entries()) {
    const least = Math.min(...jacobians(nodes, evenPoints(TET, 4)).map(meanRatio));
    expect(3 * Math.cbrt(cubed[e])).toBeCloseTo(least, 10);
  }
});

test("the quick proof passes gently curved tets, and never a folded one", () => {
  const folded = TETS.filter((nodes) => leastDeterminant(nodes) <= 0);
  expect(folded.length).toBeGreaterThan(50);
  const unsound = [...folded, REFERENCE.map((c) => -c), REFERENCE.map(() => NaN)];
  expect(new Set(quickTetProofs(meshOf(unsound)))).toEqual(new Set([0]));
  expect(new Set(quickTetProofs(meshOf(TETS.slice(0, 25))))).toEqual(new Set([1]));
  // Entries of J that are each off by a third can make the reference tet flat.
  expect([...quickTetProofs(meshOf([REFERENCE, REFERENCE]), Float64Array.of(1 / 3, 0))]).toEqual([0, 1]);
});

test("in a long mesh of mixed orders, each result is its own element's", () => {
  const straight = evenPoints(TET, 1).points;
  const tets = Array.from({ length: 12_002 }, (_, e) => (e % 7 === 3 ? straight : REFERENCE.map((c) => c * (1 + e))));
  const shares = [...tetVolumes(meshOf(tets))].map((volume, e) => ((6 * volume) / (1 + e) ** 3).toFixed(9));
  expect(shares).toEqual(tets.map((nodes) => (nodes === straight ? "NaN" : "1.000000000")));
});
