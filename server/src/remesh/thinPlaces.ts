/** Where cells stay poor because they are too large for a gap or a bend, and smaller ones would not be. */
import { cosineBetween, project } from "../geometry/projection";
import { SHALLOW } from "../model/entities";
import { finestDetail } from "../model/model";
import { distanceBetween } from "../numerics/vectors";
import type { SizeSource } from "../sizing/sizeField";
import type { EditableMesh } from "./editableMesh";
import { Flag } from "./layout";
import { straightQuality } from "./shape";

/** A cell below this quality, after all edits, is squeezed between surfaces that are closer than its size. */
const SQUEEZED = { 2: 0.5, 3: 0.25 };
/** The predicted Jacobian loss is too great where curving halves det J at a corner, and leaves less than this quality. */
const AFTER_LOSS = { 2: 0.4, 3: 0.3 };
/** In a cusp, smaller cells are thinner. They are only made small enough to be curved at this quality. */
const IN_CUSP = { 2: 0.02, 3: 0.06 };

/** In a sharp wedge, smaller cells would be just as poor. */
export function inWedge(
  { facets, supports }: EditableMesh,
  vertices: number[],
  point: Float64Array,
  size: number,
): boolean {
  const surfaces = [...new Set(vertices.flatMap((v) => facets.star(v).map((f) => supports[facets.tags[f]].surface)))];
  return surfaces.some((one, i) =>
    surfaces.slice(0, i).some((other) => {
      const tip = point.slice();
      if (Math.abs(cosineBetween(one, point, other)) < SHALLOW) return false;
      return project(tip, [one, other], { reach: 4 * size }) > 0 && distanceBetween(tip, point) < 12 * size;
    }),
  );
}

/** The length at which the edges from a contact sag by about the tolerance, so that curving can keep the cusp open. */
export function openingSize(mesh: EditableMesh, tip: number): number {
  const { facets, supports } = mesh;
  const sizes = facets.star(tip).flatMap((f) => {
    const { surface, face } = supports[facets.tags[f]];
    return facets.link([f], tip).map((v) => {
      const turn = Math.acos(Math.min(1, cosineBetween(surface, mesh.point(tip), surface, mesh.point(v))));
      return Math.sqrt((8 * (face?.tolerance ?? Infinity) * mesh.length(tip, v)) / turn);
    });
  });
  return Math.min(...sizes.filter((size) => size > 0));
}

export function thinPlaces(mesh: EditableMesh): SizeSource[] {
  const { cells, dimension: d } = mesh;
  const smallest = Math.max(4 * finestDetail(mesh.model), 4 * mesh.sizeField.floor);
  const isContact = (v: number): boolean => mesh.is(v, Flag.Contact);
  return cells.all().flatMap((s) => {
    const quality = cells.values[s];
    if (quality >= Math.max(SQUEEZED[d], AFTER_LOSS[d])) return [];
    const vertices = cells.verticesOf(s);
    if (vertices.some((v) => mesh.touched[v] < 0 || mesh.is(v, Flag.Held))) return [];
    const point = mesh.centre(vertices);
    const size = Math.max(...vertices.flatMap((a) => vertices.map((b) => mesh.length(a, b))));
    const inCusp = vertices.some((v) => cells.link(cells.star(v), -1).some(isContact));
    const lost = quality < 0.5 ** (2 / d) * straightQuality(mesh, s) && quality < (inCusp ? IN_CUSP : AFTER_LOSS)[d];
    const squeezed = quality < SQUEEZED[d] && !inCusp && !inWedge(mesh, vertices, point, size);
    const tip = vertices.find(isContact);
    if (lost && tip !== undefined) {
      // Along a line of contact in 3D small cells are many, so there the size falls a step at a time.
      const wanted = Math.max(openingSize(mesh, tip), d === 3 ? size / 2.5 : 0, smallest / 2);
      if (wanted < size / 1.4) return [{ point: mesh.point(tip), size: wanted }];
    }
    return size > smallest && (lost || squeezed) ? [{ point, size: size / 2.5 }] : [];
  });
}
