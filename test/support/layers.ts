/** Measures of layered and periodic meshes that share no logic with the code that made them. */
import { expect } from "vitest";
import { facetCoordinates, vertexPositions } from "../../server/src/mesh/builder";
import { cellOf, elementVertices, facetVertices, type Mesh } from "../../server/src/mesh/mesh";

/** For each facet of a group, the mean length of the rising edges of each element in the column on it. */
export function columnsOn(mesh: Mesh, name: string, region?: string) {
  const [x, d] = [vertexPositions(mesh), mesh.dimension];
  const keyOf = (vertices: number[]) => vertices.toSorted((a, b) => a - b).join();
  const owners = new Map<string, number[]>();
  mesh.cells.forEach((_, e) =>
    cellOf(mesh, e).facets.forEach((_, facet) => {
      const key = keyOf(facetVertices(mesh, e, facet));
      owners.set(key, [...(owners.get(key) ?? []), e]);
    }),
  );
  const faces = mesh.faces.filter(({ group }) => mesh.faceGroups[group].name === name);
  return faces.map(({ element, facet }) => {
    const heights: number[] = [];
    let base = facetVertices(mesh, element, facet);
    let e = owners.get(keyOf(base))!.find((own) => !region || mesh.regionGroups[mesh.regions[own]].name === region);
    while (e !== undefined && elementVertices(mesh, e).length === 2 * base.length && heights.length < 60) {
      const [own, last] = [[...elementVertices(mesh, e)], e];
      const rising = cellOf(mesh, e)
        .edges.map((edge) => edge.map((v) => own[v]))
        .filter(([a, b]) => base.includes(a) !== base.includes(b));
      const lengths = rising.map(([a, b]) =>
        Math.hypot(...[0, 1, 2].slice(0, d).map((k) => x[d * a + k] - x[d * b + k])),
      );
      heights.push(lengths.reduce((a, b) => a + b) / lengths.length);
      base = own.filter((v) => !base.includes(v));
      e = owners.get(keyOf(base))?.find((other) => other !== last);
    }
    return heights;
  });
}

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

export function kindsOf(mesh: Mesh) {
  return [...new Set(Array.from(mesh.cells, (_, e) => cellOf(mesh, e).name))].sort();
}

/** Every node of the facets at the tail of a translation has one at its head, and the other way round. */
export function expectPeriodic(mesh: Mesh, period: number[], normal = period) {
  const d = mesh.dimension;
  const height = (point: number[]) => point.reduce((sum, c, a) => sum + c * normal[a], 0);
  const facets = mesh.faces.map((face) => {
    const nodes = [...facetCoordinates(mesh, face.element, face.facet)];
    return Array.from({ length: nodes.length / d }, (_, i) => nodes.slice(d * i, d * i + d));
  });
  const lowest = facets.flat().reduce((least, point) => Math.min(least, height(point)), Infinity);
  const [tails, heads] = [lowest, lowest + height(period)].map((level) =>
    facets.filter((own) => own.every((point) => Math.abs(height(point) - level) < 1e-9)).flat(),
  );
  expect(tails.length).toBeGreaterThan(0);
  expect(heads.length).toBe(tails.length);
  const isImage = (tail: number[]) => (head: number[]) =>
    tail.every((c, a) => Math.abs(c + period[a] - head[a]) < 1e-13);
  expect(tails.filter((tail) => !heads.some(isImage(tail)))).toEqual([]);
}
