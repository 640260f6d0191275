import { expect, test } from "vitest";
import { facetIntegrals, facetMeasures } from "../../server/src/mesh/facetIntegrals";
import { curvedFacet, integrate } from "../../server/src/mesh/facets";
import { ALL_ELEMENTS, scrambled, unitGrid } from "../support/meshes";

const integrand = (x: number, y: number, z: number) => 1 + x * y - z * z * x;

test.each(ALL_ELEMENTS)("the integrals over all facets of %s are those over each alone", (element) => {
  const mesh = scrambled(element, 2, 4, 3);
  const sums = facetIntegrals(mesh, mesh.faces, (_, samples, from, to) => {
    let sum = 0;
    for (let at = from; at < to; at += 4)
      sum += samples[at + 3] * integrand(samples[at], samples[at + 1], samples[at + 2]);
    return sum;
  });
  expect(sums.length).toBeGreaterThan(4);
  mesh.faces.forEach((face, f) => expect(sums[f]).toBeCloseTo(integrate(curvedFacet(mesh, face), integrand), 13));
});

test.each(ALL_ELEMENTS)("the facets of a fine grid of %s cover the sides of the unit box", (element) => {
  const mesh = unitGrid(element, ["triangle", "quad"].includes(element) ? 300 : 15);
  expect(facetMeasures(mesh, mesh.faces).reduce((a, b) => a + b)).toBeCloseTo(2 * mesh.dimension, 10);
});
