/** Why an element is poor, from the surfaces that it touches. */
import { cosineBetween } from "../geometry/projection";
import { vertexPositions } from "../mesh/builder";
import { curvedElement, curvedFacet, longestEdge, middleNormal, middleOf, pointOf, shortestEdge } from "../mesh/facets";
import { elementVertices, facetVertices } from "../mesh/mesh";
import { dot, minus, times } from "../numerics/vectors";
import type { Verified } from "../recipes/candidate";
import type { Job } from "../recipes/job";
import { figure } from "./places";

/** Surfaces that close on an element at a smaller angle, in degrees, are what makes it thin. */
const SHARP = 25;
/** An element that has an edge this many times shorter than another is a needle or a slab. */
const STRETCHED = 8;

export function whyPoor({ model, settings }: Job, { fitting, remarks }: Verified, e: number): string {
  const { mesh, fittedTo } = fitting;
  if (!settings.buffer)
    return "With buffer = false, elements flatten where two of their facets lie on one smooth surface.";
  const element = curvedElement(mesh, e);
  const [middle, size] = [middleOf(element), longestEdge(element)];
  const own = elementVertices(mesh, e);
  const touched = mesh.faces.filter((face) =>
    facetVertices(mesh, face.element, face.facet).some((v) => own.includes(v)),
  );
  const sides = touched.map((face) => {
    const facet = curvedFacet(mesh, face);
    return {
      group: face.group,
      vertices: facetVertices(mesh, face.element, face.facet),
      middle: middleOf(facet),
      normal: middleNormal(facet),
    };
  });
  // Of two facets that close on the element, each has it on one side, and their normals are nearly in line.
  const closing = sides.flatMap((one, k) =>
    sides.slice(0, k).flatMap((other) => {
      const [first, second] = [one, other].map((side) =>
        times(side.normal, Math.sign(dot(side.normal, minus(side.middle, middle)))),
      );
      const angle = (Math.acos(Math.min(1, -dot(first, second))) * 180) / Math.PI;
      return angle < SHARP ? [{ one, other, angle }] : [];
    }),
  );
  const wedge = closing
    .filter(({ one, other }) => one.vertices.some((v) => other.vertices.includes(v)))
    .sort((p, q) => p.angle - q.angle)
    .at(0);
  if (wedge) {
    const [a, b] = [wedge.one, wedge.other].map(({ group }) => fittedTo[group]?.surface);
    const tip = pointOf(
      vertexPositions(mesh),
      mesh.dimension,
      wedge.one.vertices.find((v) => wedge.other.vertices.includes(v))!,
    );
    const touching = a && b && Math.abs(cosineBetween(a, tip, b)) > 1 - 1e-8;
    return touching
      ? "Two surfaces touch there. A larger tolerance lets the cusp between them open wider."
      : `Two surfaces meet there at an angle of about ${figure(wedge.angle)} degrees.`;
  }
  if (closing.length > 0) {
    const gap = Math.min(
      ...closing.map(({ one, other }) => Math.abs(dot(one.normal, minus(one.middle, other.middle)))),
    );
    return `It spans a wall or gap only about ${figure(gap)} thick, and is ${figure(size)} long. Try smaller elements.`;
  }
  if (size > STRETCHED * shortestEdge(element)) {
    const source = model.start.grid || touched.length > 0 ? "a detail of the geometry" : "the start mesh";
    return `It has an edge only ${figure(shortestEdge(element))} long, from ${source}, and is itself ${figure(size)} long. Try smaller elements.`;
  }
  if (remarks.includes("subdivided")) return "It is a quarter of a tet, and such hexes are much poorer than their tet.";
  return touched.length > 0
    ? "It is distorted by the surface that it follows. Try smaller elements."
    : "No surface is near it. Try another size or pattern of the start mesh.";
}
