/** Conforms by the paper's marking and morphing, with buffer elements and features added to the marked mesh. */
import { rounded } from "../../numerics/rounding";
import { append, curvedFacet, middleNormal, ridgesOf } from "../../mesh/facets";
import { cellOf, facetVertices, type Mesh } from "../../mesh/mesh";
import { bisectEdges } from "../../mesh/subdivide";
import { elementsAroundVertices, topologyOf } from "../../mesh/topology";
import { fittedFaces, newFitting, type Fitting, type Job } from "../job";
import { applyMarks, markElements, outsideShares, type Marked } from "../marking";
import { FIRM, morph, morphConforming } from "../morph";
import { flatNormal } from "../walls";
import { labelByPatch } from "./labelling";
import { addBufferSheets, addRimSheet, commonDirection, groupsWithEars } from "./sheets";

const MAX_REPAIRS = 30;
/** A fit that another will follow flattens no element below this quality. */
const ROOM_TO_CURVE = 0.15;

/** Flips the least decided element at each vertex where the sides touch so that no sheet could pass between them. */
function makeSeparable(job: Job, mesh: Mesh, outside: Uint8Array): void {
  const { sideElements, sideFacets, facets } = topologyOf(mesh);
  const around = elementsAroundVertices(mesh);
  const walls = new Map<number, number[][]>();
  for (const face of mesh.faces) {
    const normal = flatNormal(curvedFacet(mesh, face));
    if (normal) for (const v of facetVertices(mesh, face.element, face.facet)) append(walls, v, normal);
  }
  let doubts: Float64Array | undefined;
  for (let round = 0; round < MAX_REPAIRS; round++) {
    const normals = new Map<number, Float64Array[]>();
    for (let f = 0; f < facets.count; f++) {
      if (sideElements[2 * f + 1] < 0 || outside[sideElements[2 * f]] === outside[sideElements[2 * f + 1]]) continue;
      const side = 2 * f + outside[sideElements[2 * f]];
      const [element, facet] = [sideElements[side], sideFacets[side]];
      const normal = middleNormal(curvedFacet(mesh, { element, facet }));
      for (const v of facetVertices(mesh, element, facet)) append(normals, v, normal);
    }
    const pinched = [...normals].filter(([v, own]) => !commonDirection(own, walls.get(v) ?? [], mesh.dimension));
    if (pinched.length === 0) return;
    const cost = (doubts ??= outsideShares(mesh, job.shape.levelSet).map((share) => rounded(Math.abs(share))));
    const flipped = new Set<number>();
    for (const [v] of pinched) {
      const own = around.elements.subarray(around.start[v], around.start[v + 1]);
      if (own.some((e) => flipped.has(e))) continue;
      const e = own.reduce((p, q) => (cost[q] < cost[p] ? q : p));
      outside[e] ^= 1;
      cost[e] += 1;
      flipped.add(e);
    }
  }
}

/** Bisects each edge of a simplex mesh that joins two vertices of the surface without lying in it. */
function bisectChords(marked: Marked): Marked {
  const { mesh, pieces } = marked;
  const { edges } = topologyOf(mesh);
  const [onSurface, chosen] = [new Uint8Array(mesh.vertexCount), new Uint8Array(edges.count)];
  const faces = fittedFaces(marked).map((f) => mesh.faces[f]);
  for (const { element, facet } of faces) for (const v of facetVertices(mesh, element, facet)) onSurface[v] = 1;
  mesh.cells.forEach((_, e) => {
    cellOf(mesh, e).edges.forEach(
      (ends, i) =>
        (chosen[edges.of(e, i)] = Number(ends.every((v) => onSurface[mesh.vertices[mesh.vertexStart[e] + v]]))),
    );
  });
  for (const face of faces) {
    for (const edge of mesh.dimension === 2 ? [edges.of(face.element, face.facet)] : ridgesOf(mesh, face))
      chosen[edge] = 0;
  }
  return chosen.includes(1) ? { mesh: bisectEdges(mesh, chosen), pieces } : marked;
}

export interface Morphed {
  readonly fitting: Fitting;
  /** Whether every buffer that was asked for and needed could be put in. */
  readonly buffered: boolean;
}

/** Nothing where no element is kept. */
export function conformByMorphing(job: Job, start: Mesh, onMarked: (fitting: Fitting) => void): Morphed | undefined {
  const { settings, shape } = job;
  const simplices = start.cells.every((_, e) => cellOf(start, e).simplex);
  const outside = markElements(job, start);
  if (settings.buffer && !simplices && settings.mark === "auto") makeSeparable(job, start, outside);
  let marked = applyMarks(job, start, outside);
  if (marked.mesh.cells.length === 0) return undefined;
  const fresh = ({ mesh, pieces }: Marked): Fitting => newFitting(settings, mesh, pieces);
  onMarked(fresh(marked));
  job.begin("Fitting the vertices", 0.35);
  if (settings.features) marked = labelByPatch(shape, marked);
  const buffered = settings.buffer ? (simplices ? bisectChords(marked) : addBufferSheets(marked)) : undefined;
  if (!buffered) {
    const options = settings.pMax > 1 ? { qualityFloor: ROOM_TO_CURVE } : {};
    return { fitting: morph(job, fresh(marked), options), buffered: !settings.buffer };
  }

  // Rim sheets need the surface to have its shape, and until they are in, the facets at a rim must not be flattened.
  let fitting = morph(job, fresh(buffered), {
    qualityFloor: ROOM_TO_CURVE,
    lastWeight: FIRM,
    precision: 1e-2,
    maxIterations: Math.min(settings.maxIterations, 40),
  });
  let complete = true;
  for (const group of simplices ? [] : groupsWithEars(fitting)) {
    const rimmed = addRimSheet(fitting, group);
    if (rimmed)
      fitting = morph(job, fresh(rimmed), {
        qualityFloor: ROOM_TO_CURVE,
        lastWeight: FIRM,
        precision: 3e-2,
        maxIterations: Math.min(settings.maxIterations, 10),
      });
    else complete = false;
  }
  return { fitting: morphConforming(job, fitting, 1000), buffered: complete };
}
