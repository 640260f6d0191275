/** Gathers the facets into the smooth faces that a user picks, and notes what a selector could know each by. */
import { lattice } from "../../fem/lattice";
import type { Patch } from "../../geometry/shape";
import {
  curvedFacet,
  longestEdge,
  middleNormal,
  middleOf,
  pointOf,
  ridgesOf,
  shortestEdge,
  type Curved,
} from "../../mesh/facets";
import type { Face, Mesh } from "../../mesh/mesh";
import { topologyOf } from "../../mesh/topology";
import { elementVolume } from "../../mesh/volumes";
import { type Box, boxAround, diagonal } from "../../numerics/box";
import { append } from "../../numerics/lists";
import type { SmoothFace, SmoothFaces } from "../../protocol";
import type { Result } from "../result";
import { OriginList, pack } from "./pack";

/** Facets on no known patch belong together if their normals differ by less than this. */
const CREASE_COSINE = Math.cos(Math.PI / 6);
/** Each facet is held against every patch, so a shape with more than this goes by normals alone. */
const MOST_PATCHES = 200;
/** How far a facet's vertices may be from its patch, as a share of its size, and from a side, as a share of the mesh's. */
const [ON_PATCH, IN_SIDE] = [1e-3, 1e-9];
/** How far rounding may move a facet's middle, as a share of its width and of its element's height. */
const ROUNDING = 0.1;

export function smoothFaces({ mesh, fitted, shape }: Result): SmoothFaces {
  const facets = mesh.faces.map((face) => curvedFacet(mesh, face));
  const exact = shape.patches.filter(({ seam, data }) => !seam && !data);
  const patches = facets.map((facet) => (exact.length <= MOST_PATCHES ? patchOf(facet, exact) : undefined));
  const regions = mesh.faces.map((face) => regionsBeside(mesh, face));
  const normals = facets.map(middleNormal);
  const isSmooth = (a: number, b: number): boolean => {
    if (patches[a] || patches[b]) return patches[a] === patches[b];
    const cosine = normals[a].reduce((sum, component, axis) => sum + component * normals[b][axis], 0);
    // The facets of an interface face either way.
    return (regions[a] || regions[b] ? Math.abs(cosine) : cosine) > CREASE_COSINE;
  };
  const members = connectedSets(mesh, (a, b) => regions[a]?.join() === regions[b]?.join() && isSmooth(a, b));
  const sheets = new Int32Array(facets.length);
  connectedSets(mesh, isSmooth).forEach((set, sheet) => set.forEach((f) => (sheets[f] = sheet)));

  const origins = new Map(fitted.map(({ face, origin }) => [face, origin]));
  const box = boxAround(mesh.nodes, mesh.dimension);
  const ofFacets = new Int32Array(facets.length);
  const faces = members.map((set, number): SmoothFace => {
    const list = new OriginList();
    for (const f of set) {
      ofFacets[f] = number;
      if (origins.has(f)) list.numberOf(origins.get(f)!);
    }
    const side = sideOf(
      set.map((f) => facets[f]),
      box,
    );
    return { side, between: regions[set[0]], sheet: sheets[set[0]], origins: list.origins };
  });
  const points = facets.flatMap((facet, f) => roundedMiddle(mesh, mesh.faces[f], facet));
  return { faces, ofFacets: pack("i32", ofFacets), points: pack("f64", points) };
}

/** The patch that the facet's vertices lie on. Where several have them all, its middle decides. */
function patchOf(facet: Curved, patches: readonly Patch[]): Patch | undefined {
  const corners = lattice(facet.cell, facet.order).corners.map((node) => pointOf(facet.nodes, facet.dimension, node));
  const gap = ({ surface }: Patch, point: Float64Array): number =>
    Math.abs(surface.value(point[0], point[1], point[2]));
  const limit = ON_PATCH * longestEdge(facet);
  const middle = middleOf(facet);
  const near = patches.filter((patch) => corners.every((corner) => gap(patch, corner) < limit));
  return near.sort((a, b) => gap(a, middle) - gap(b, middle)).at(0);
}

/** The names on the two sides of an interface, in the order of the mesh's regions. */
function regionsBeside(mesh: Mesh, { element, facet }: Face): [string, string] | undefined {
  const other = topologyOf(mesh).neighbour(element, facet);
  if (other < 0 || mesh.regions[other] === mesh.regions[element]) return undefined;
  const [a, b] = [mesh.regions[element], mesh.regions[other]].sort((p, q) => p - q);
  return [mesh.regionGroups[a].name, mesh.regionGroups[b].name];
}

/** The sets of `Mesh.faces` that hang together through neighbours which `belong` together. */
function connectedSets(mesh: Mesh, belong: (a: number, b: number) => boolean): number[][] {
  const ridges = mesh.faces.map((face) => ridgesOf(mesh, face));
  const around = new Map<number, number[]>();
  ridges.forEach((own, f) => own.forEach((ridge) => append(around, ridge, f)));
  const seen = new Uint8Array(ridges.length);
  const sets: number[][] = [];
  for (let first = 0; first < seen.length; first++) {
    if (seen[first]) continue;
    seen[first] = 1;
    const set = [first];
    for (const f of set) {
      for (const other of ridges[f].flatMap((ridge) => around.get(ridge)!)) {
        if (seen[other] || !belong(f, other)) continue;
        seen[other] = 1;
        set.push(other);
      }
    }
    sets.push(set);
  }
  return sets;
}

/** The side of the box that holds all of the facets, as `side(...)` names it. */
function sideOf(facets: readonly Curved[], box: Box): string | undefined {
  const { dimension } = facets[0];
  const slack = IN_SIDE * diagonal(box);
  for (let axis = 0; axis < dimension; axis++) {
    for (const end of ["min", "max"] as const) {
      const liesIn = (x: number, i: number): boolean => i % dimension !== axis || Math.abs(x - box[end][axis]) <= slack;
      if (facets.every(({ nodes }) => nodes.every(liesIn))) return "xyz"[axis] + end;
    }
  }
  return undefined;
}

/** With as few digits as leave it nearest to its own facet. */
function roundedMiddle(mesh: Mesh, { element }: Face, facet: Curved): number[] {
  const height = Math.abs(elementVolume(mesh, element)) / longestEdge(facet) ** (mesh.dimension - 1);
  const step = 10 ** Math.floor(Math.log10(ROUNDING * Math.min(shortestEdge(facet), 2 * height)));
  return [...middleOf(facet).subarray(0, mesh.dimension)].map((x) => (step > 0 ? Math.round(x / step) * step : x));
}
