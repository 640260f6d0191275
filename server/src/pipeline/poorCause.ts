/** Why an element is poor, from the surfaces that it touches. */
import { cosineBetween } from "../geometry/projection";
import { vertexPositions } from "../mesh/builder";
import { curvedElement, curvedFacet, longestEdge, middleNormal, middleOf, pointOf, shortestEdge } from "../mesh/facets";
import { elementVertices, type Face, facetVertices, type Mesh } from "../mesh/mesh";
import { append } from "../numerics/lists";
import { crossProduct, dot, minus, norm, times } from "../numerics/vectors";
import type { Verified } from "../recipes/candidate";
import type { Job } from "../recipes/job";
import { figure } from "./places";

/** Surfaces that close on an element at a smaller angle, in degrees, are what makes it thin. */
const SHARP = 25;
/** An element that has an edge this many times shorter than another is a needle or a slab. */
const STRETCHED = 8;

/** The least width of the model's faces that these facets span from crease to crease. */
function narrowestFace(mesh: Mesh, facets: readonly Face[]): number {
  const points = vertexPositions(mesh);
  const groupsAt = new Map<number, number[]>();
  for (const { element, facet, group } of mesh.faces)
    for (const v of facetVertices(mesh, element, facet)) append(groupsAt, v, group);
  const widths = facets.map(({ element, facet, group }) => {
    const vertices = facetVertices(mesh, element, facet);
    if (vertices.length !== 3 || !vertices.every((v) => groupsAt.get(v)!.some((other) => other !== group)))
      return Infinity;
    const [a, b, c] = vertices.map((v) => pointOf(points, 3, v));
    // A triangle's least height is twice its area over its longest side.
    const sides = [minus(b, a), minus(c, a), minus(c, b)];
    return norm(crossProduct(sides[0], sides[1])) / Math.max(...sides.map((side) => norm(side)));
  });
  return Math.min(...widths);
}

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
  const width = narrowestFace(mesh, touched);
  if (size > STRETCHED * width)
    return `A face of the geometry narrows to about ${figure(width)} there, as it does where two edges meet at a sharp angle or touch.`;
  if (size > STRETCHED * shortestEdge(element)) {
    const source = model.start.grid || touched.length > 0 ? "a detail of the geometry" : "the start mesh";
    return `It has an edge only ${figure(shortestEdge(element))} long, from ${source}, and is itself ${figure(size)} long. Try smaller elements.`;
  }
  if (remarks.includes("subdivided")) return "It is a quarter of a tet, and such hexes are much poorer than their tet.";
  return touched.length > 0
    ? "It is distorted by the surface that it follows. Try smaller elements."
    : "No surface is near it. Try another size or pattern of the start mesh.";
}
