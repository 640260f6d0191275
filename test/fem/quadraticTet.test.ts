import { expect, test } from "vitest";
import { nodalBasis } from "../../server/src/fem/basis";
import { TET } from "../../server/src/fem/cells";
import { evenPoints, gaussRule, type PointSet } from "../../server/src/fem/points";
import { isNearlyAffine, quadraticQuality, quadraticVolume } from "../../server/src/fem/quadraticTet";
import { sampler } from "../../server/src/fem/sampler";
import { determinant, invert } from "../../server/src/numerics/dense";
import { seeded } from "../support/meshes";

const random = seeded(5);
const REFERENCE = evenPoints(TET, 2).points;
/** From nearly straight to badly folded. */
const TETS = Array.from({ length: 300 }, (_, k) => REFERENCE.map((c) => c + (k / 600) * (random() - 0.5)));

function jacobians(nodes: Float64Array, at: PointSet) {
  const slopes = sampler(nodalBasis(TET, 2), at).slopes(nodes, 0, 3);
  return Array.from({ length: at.count }, (_, q) => Array.from({ length: 9 }, (_, k) => slopes[k * at.count + q]));
}

const leastDeterminant = (nodes: Float64Array) =>
  Math.min(...jacobians(nodes, evenPoints(TET, 10)).map((j) => determinant(j, 3)));

test("the volume is that of Gauss's rule, also far from the origin", () => {
  const rule = gaussRule(TET, 4);
  for (const nodes of TETS) {
    const volume = jacobians(nodes, rule).reduce((sum, j, q) => sum + rule.weights[q] * determinant(j, 3), 0);
    expect(quadraticVolume(nodes, 0)).toBeCloseTo(volume, 13);
    expect(quadraticVolume(Float64Array.of(7, ...nodes.map((c) => c + 1e6)), 1)).toBeCloseTo(volume, 8);
  }
});

test("the quality is the least mean ratio on the lattice, and negative for a fold", () => {
  const w = invert(TET.ideal, 3);
  const meanRatio = (j: number[]) => {
    const t = j.map((_, k) => [0, 1, 2].reduce((sum, b) => sum + j[k - (k % 3) + b] * w[3 * b + (k % 3)], 0));
    const det = determinant(t, 3);
    return (3 * Math.cbrt(det * Math.abs(det))) / Math.hypot(...t) ** 2;
  };
  for (const nodes of TETS) {
    const least = Math.min(...jacobians(nodes, evenPoints(TET, 4)).map(meanRatio));
    expect(quadraticQuality(nodes, 0, 4)).toBeCloseTo(least, 10);
  }
});

test("the quick proof passes gently curved tets, and never a folded one", () => {
  const folded = TETS.filter((nodes) => leastDeterminant(nodes) <= 0);
  expect(folded.length).toBeGreaterThan(50);
  for (const nodes of [...folded, REFERENCE.map((c) => -c), REFERENCE.map(() => NaN)])
    expect(isNearlyAffine(nodes, 0, 0, 0)).toBe(false);
  for (const nodes of TETS.slice(0, 40)) expect(isNearlyAffine(nodes, 0, 0, 0)).toBe(true);
  // Entries of J that are each off by a third can make the reference tet flat.
  expect(isNearlyAffine(REFERENCE, 0, 1 / 3, 0)).toBe(false);
});
