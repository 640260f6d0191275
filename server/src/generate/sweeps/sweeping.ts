/** Sweeps a curved 2D mesh into hexes and prisms, and classifies them on the solid. */
import { type Cell, perCell } from "../../fem/cells";
import { lobattoLine } from "../../fem/points";
import { MeshBuilder, resample } from "../../mesh/builder";
import { cellOf, elementNodes, elementVertices, type Side } from "../../mesh/mesh";
import { joined } from "../../mesh/space";
import { extrusionOf } from "../../mesh/stacks";
import { topologyOf } from "../../mesh/topology";
import { type Classified, regionIn, zoneOf } from "../../model/entities";
import type { Model } from "../../model/model";
import type { Sweep } from "../../model/sweeps/finding";
import { pointIn } from "../../model/sweeps/motion";
import type { Section } from "../../model/sweeps/section";
import { OUTSIDE } from "../../model/zones";
import { once } from "../../numerics/once";
import { stretchedTarget } from "../layers/dividing";
import { zonedRegions } from "../marking";
import { classifySwept, type SweptFacet } from "./faces";
import type { Slice } from "./slices";

export interface Swept extends Classified {
  /** For each face: the face of the section that it is swept from, or −1 for one in a level. */
  readonly sources: readonly number[];
  /** For each element. */
  readonly slices: readonly Slice[];
}

/** Which facet of an extruded cell each facet of its base sweeps, and then which are its start and its end. */
const facetsOf = perCell((base): number[] => {
  const n = base.vertices.length;
  const { facets } = extrusionOf(n);
  const ends = [0, n].map((lift) => base.vertices.map((_, v) => v + lift));
  return [...base.facets.map(([a, b]) => [a, b, a + n, b + n]), ...ends].map((corners) =>
    facets.findIndex((own) => own.length === corners.length && own.every((v) => corners.includes(v))),
  );
});

/** The section's target, or else an ideal element of its size, and the slice's height. */
function targetOf(flat: Float64Array | undefined, cell: Cell, nodes: Float64Array, order: number): Float64Array {
  const target = stretchedTarget(cell, nodes, order);
  if (flat) [target[0], target[1], target[3], target[4]] = flat;
  return target;
}

/** Every element has at least `order`, which a revolution needs for its arcs. */
export function sweepMesh(
  model: Model,
  sweep: Sweep,
  section: Section,
  flat: Classified,
  slices: readonly Slice[],
  order: number,
): Swept {
  const { motion, levels } = sweep;
  const base = resample(
    flat.mesh,
    flat.mesh.orders.map((own) => Math.max(own, order)),
  );
  const count = base.cells.length;
  const zoneIn = (slice: Slice | undefined, e: number): number =>
    slice && e >= 0 ? section.stacks[zoneOf(section.model, base.regions[e])][slice.slab] : -1;
  const closes = motion.revolves && slices[0].from === levels[0].w && slices.at(-1)!.to === levels.at(-1)!.w;
  const cuts = new Map([...new Set(slices.flatMap(({ from, to }) => [from, to]))].map((w, k) => [w, k]));
  if (closes) cuts.set(levels.at(-1)!.w, 0);

  const builder = new MeshBuilder(3);
  const [elements, ofElement, targets] = [new Int32Array(count * slices.length), [] as Slice[], [] as Float64Array[]];
  slices.forEach((slice, k) => {
    const framesAt = once((p: number) =>
      [...lobattoLine(p).points].map((t) =>
        motion.frameAt(t === 1 ? slice.to : slice.from + t * (slice.to - slice.from)),
      ),
    );
    for (let e = 0; e < count; e++) {
      if (zoneIn(slice, e) < 0) continue;
      const [own, p, points] = [elementVertices(base, e), base.orders[e], elementNodes(base, e)];
      const [cell, n] = [extrusionOf(own.length), points.length / 2];
      const nodes = new Float64Array(3 * n * (p + 1));
      framesAt(p).forEach((frame, j) => {
        for (let i = 0; i < n; i++) nodes.set(pointIn(frame, points[2 * i], points[2 * i + 1]), 3 * (j * n + i));
      });
      const vertices = [slice.from, slice.to].flatMap((w) =>
        Array.from(own, (v) => cuts.get(w)! * base.vertexCount + v),
      );
      elements[k * count + e] = builder.add(cell, p, vertices, nodes, regionIn(model, 0, zoneIn(slice, e)));
      ofElement.push(slice);
      targets.push(targetOf(flat.targets?.[e], cell, nodes, p));
    }
  });
  const mesh = joined(builder.build(zonedRegions(model, "auto"), []));

  const [faces, sources] = [[] as SweptFacet[], [] as number[]];
  // A face belongs to the zone that was written later, and never to the outside.
  const claim = (zone: number): number => (zone < 0 ? -2 : zone === OUTSIDE ? -1 : zone);
  const addFace = (
    k: number,
    { element: e, facet }: Side,
    across: number,
    patch: number | undefined,
    source: number,
  ): void => {
    if (claim(zoneIn(slices[k], e)) <= claim(across)) return;
    const side = { element: elements[k * count + e], facet: facetsOf(cellOf(base, e), 0)[facet] };
    const face = source < 0 ? `end ${facet - cellOf(base, e).facets.length}` : base.faces[source].group;
    faces.push({ ...side, patch, piece: `${slices[k].slab} ${base.regions[e]} ${face}` });
    sources.push(source);
  };
  const { facets, sideElements, sideFacets } = topologyOf(base);
  slices.forEach((slice, k) => {
    base.faces.forEach(({ element, facet, group }, f) => {
      const [id, patch] = [facets.of(element, facet), flat.fittedTo[group]?.patch];
      for (const side of [2 * id, 2 * id + 1]) {
        const own = { element: sideElements[side], facet: sideFacets[side] };
        addFace(
          k,
          own,
          zoneIn(slice, sideElements[side ^ 1]),
          patch === undefined ? undefined : section.sources[patch],
          f,
        );
      }
    });
    [slice.from, slice.to].forEach((w, end) => {
      const level = levels[slice.slab + end];
      if (w !== level.w) return;
      const next = closes ? slices.at((k + 2 * end - 1) % slices.length) : slices[k + 2 * end - 1];
      const touches = next && cuts.get(end ? next.from : next.to) === cuts.get(w);
      for (let e = 0; e < count; e++)
        addFace(
          k,
          { element: e, facet: cellOf(base, e).facets.length + end },
          touches ? zoneIn(next, e) : -1,
          level.patch,
          -1,
        );
    });
  });
  return { ...classifySwept(model, mesh, faces), targets, sources, slices: ofElement };
}
