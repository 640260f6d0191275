import { describe, expect, test } from "vitest";
import { nodalBasis } from "../../server/src/fem/basis";
import { interiorBlend } from "../../server/src/fem/blending";
import { ELEMENTS } from "../../server/src/fem/cells";
import { facetNodes, lattice } from "../../server/src/fem/lattice";
import { gaussRule, lobattoLine, lobattoPoints, pointAt } from "../../server/src/fem/points";
import { objectiveRule } from "../../server/src/solver/rules";

const ORDERS = [1, 2, 3, 4, 5, 6, 7, 8];

test("Gauss-Lobatto points are the known ones", () => {
  expect(2 * lobattoLine(3).points[2] - 1).toBeCloseTo(Math.sqrt(1 / 5), 15);
  expect(2 * lobattoLine(4).points[3] - 1).toBeCloseTo(Math.sqrt(3 / 7), 15);
  expect(2 * lobattoLine(4).weights[2]).toBeCloseTo(32 / 45, 15);
});

describe.each(Object.values(ELEMENTS))("$name", (cell) => {
  const d = cell.dimension;
  const slopes = [0.7, -0.4, 0.9];
  const affine = (point: ArrayLike<number>) => Array.from(point).reduce((sum, c, a) => sum + slopes[a] * c, 0.3);

  test.each(ORDERS)("order %i holds a polynomial of its degree, with two derivatives", (p) => {
    const basis = nodalBasis(cell, p);
    const at = [0.21, 0.33, 0.17].slice(0, d);
    const weights = new Float64Array(basis.count);
    const interpolated = (first?: number, second?: number) => {
      basis.evaluate(at, weights, first, second);
      return weights.reduce((sum, weight, i) => sum + weight * affine(pointAt(basis.nodes, i)) ** p, 0);
    };
    expect(interpolated()).toBeCloseTo(affine(at) ** p, 11);
    expect(interpolated(1)).toBeCloseTo(p * slopes[1] * affine(at) ** (p - 1), 10);
    expect(interpolated(0, d - 1)).toBeCloseTo(p * (p - 1) * slopes[0] * slopes[d - 1] * affine(at) ** (p - 2), 9);
  });

  test("a facet has the nodes of its own cell, and faces outwards", () => {
    cell.facets.forEach((facet, f) => {
      const [origin, ...ends] = [0, ...cell.facetCells[f].axes].map((v) => cell.vertices[facet[v]]);
      const tangents = ends.map((end) => end.map((c, a) => c - origin[a]));
      facetNodes(cell, 5, f).forEach((node, i) => {
        const own = pointAt(lobattoPoints(cell.facetCells[f], 5), i);
        origin.forEach((c, a) =>
          expect(pointAt(lobattoPoints(cell, 5), node)[a]).toBeCloseTo(
            tangents.reduce((x, t, b) => x + own[b] * t[a], c),
            14,
          ),
        );
      });
      const [[ux, uy, uz = 0], [vx, vy, vz] = [0, 0, 1]] = tangents;
      const normal = [uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx];
      expect(origin.reduce((sum, c, a) => sum + (c - 0.2) * normal[a], 0)).toBeGreaterThan(0);
    });
  });

  test.each([3, 4, 6])("blending at order %i finds a quadratic from the boundary alone", (p) => {
    const { start, nodes, weights } = interiorBlend(cell, p);
    const value = (node: number) => affine(pointAt(lobattoPoints(cell, p), node)) ** 2;
    expect([...nodes].filter((node) => lattice(cell, p).interior.includes(node))).toEqual([]);
    lattice(cell, p).interior.forEach((node, i) => {
      let blended = 0;
      for (let k = start[i]; k < start[i + 1]; k++) blended += weights[k] * value(nodes[k]);
      expect(blended).toBeCloseTo(value(node), 11);
    });
  });

  test.each(ORDERS)("the objective's rules at order %i are positive, and exact for the basis's slopes", (p) => {
    const mean = (rule: ReturnType<typeof gaussRule>) =>
      rule.weights.reduce((sum, weight, q) => sum + weight * affine(pointAt(rule, q)) ** (p - 1), 0) /
      rule.weights.reduce((a, b) => a + b);
    for (const density of p < 6 ? [0, 1, 2] : [0, 1]) {
      const rule = objectiveRule(cell, p, density);
      expect(Math.min(...rule.weights)).toBeGreaterThan(1e-9);
      expect(mean(rule)).toBeCloseTo(mean(gaussRule(cell, 6)), 8);
    }
  });
});
