/** In 2D, fans of rays: round a sharp edge, and from the end of a wall onto a boundary that carries on from it. */
import { unitNormal } from "../../geometry/projection";
import type { Vector } from "../../numerics/box";
import { append } from "../../numerics/lists";
import { dot, minus, norm, plus, stepped, times, type Triple } from "../../numerics/vectors";
import type { Complex } from "../../remesh/complex";
import type { EditableMesh } from "../../remesh/editableMesh";
import type { SizeSource } from "../../sizing/sizeField";
import { type Column, type Fronts, newRay, type Ray } from "./fronts";
import { heightsOf, totalOf } from "./spacing";
import { turnAbout, type Walls, WIDEST_END } from "./walls";

/** A corner with a wider angle on the layers' side gets a fan. Up to here, one ray leans by 50° at most. */
const WIDEST_MITRE = (280 * Math.PI) / 180;

/** A fan starts at this share of its shortest edge, which is too small to invert a cell. */
const SEED = 1e-5;

/** The vertices that will get fans, with the thickness of their layers. */
export function fanSites(mesh: EditableMesh, walls: Walls): SizeSource[] {
  return [...walls.all()].flatMap(({ facet, cell, rule }) =>
    mesh.facets.verticesOf(facet).flatMap((v) => {
      const turn = turnAbout(mesh, [v], facet, cell);
      const widest = walls.at(turn.facet, cell) ? WIDEST_MITRE : WIDEST_END;
      return turn.angle > widest ? [{ point: mesh.point(v), size: totalOf(heightsOf(rule)) }] : [];
    }),
  );
}

/** Replaces a ray by a fan, if its corner needs one. `column` is a wall's at that ray, and no sector is wider than `step`. */
function openFan(mesh: EditableMesh, fronts: Fronts, ray: Ray, [column, other]: Column[], step: number): void {
  const { cells, facets, supports, history } = mesh;
  const { vertex: v, footing } = ray;
  const end = column.rays.indexOf(ray);
  const behind = column.rays[1 - end].vertex;
  const first = facets.find(v, behind);
  const turn = turnAbout(mesh, [v], first, mesh.cellsOn(first)[0]);
  const ontoWall = supports[facets.tags[turn.facet]].front === true;
  if (turn.angle <= (ontoWall ? WIDEST_MITRE : WIDEST_END)) return;

  // Angles count from the wall's normal, away from the wall.
  const normal = column.normals!.surface[end];
  const onward: Vector = end === 1 ? [normal[1], -normal[0], 0] : [-normal[1], normal[0], 0];
  const angleOf = (direction: Triple): number => {
    const angle = Math.atan2(dot(direction, onward), dot(direction, normal));
    return angle < -Math.PI / 2 ? angle + 2 * Math.PI : angle;
  };
  const link = turn.cells.reduce((known, s) => [...known, cells.link([s], v, known.at(-1))[0]], [behind]);
  const spokes = link.map((u) => minus(mesh.point(u), mesh.point(v)));
  const { surface } = supports[facets.tags[turn.facet]];
  const across = unitNormal(surface, mesh.point(v));
  const last = ontoWall
    ? other.normals!.surface[1 - end]
    : stepped(spokes.at(-1)!, across, -dot(spokes.at(-1)!, across));
  const sweep = angleOf(last);
  if (!(sweep > 0)) return;

  const sectors = Math.ceil(sweep / step - 1e-6);
  const seed = SEED * Math.min(...spokes.map(norm));
  const fan = Array.from({ length: sectors + 1 }, (_, k): Ray => {
    const direction = plus(
      times(normal, Math.cos((k * sweep) / sectors)),
      times(onward, Math.sin((k * sweep) / sectors)),
    );
    const made = { ...newRay(mesh, footing, ray.rule), direction, isFixed: true };
    mesh.place(made.vertex, ...plus(mesh.point(v), times(direction, seed)));
    return made;
  });
  // Each sector is joined to the vertex that lies most nearly ahead of it, and the old cells to the rays between.
  const ahead = fan.slice(1).map((_, k) => {
    const gaps = spokes.map((spoke, i) =>
      i === 0 ? Infinity : Math.abs(angleOf(spoke) - ((k + 0.5) * sweep) / sectors),
    );
    return gaps.indexOf(Math.min(...gaps.slice(0, ontoWall ? -1 : undefined)));
  });
  const replace = (complex: Complex, s: number, by: Ray): void => {
    history.addReplacing(complex, s, v, by.vertex);
    history.remove(complex, s);
  };
  const tag = facets.tags[first];
  turn.cells.forEach((s, i) => replace(cells, s, fan[ahead.filter((j) => j <= i).length]));
  replace(facets, first, fan[0]);
  replace(facets, turn.facet, fan[sectors]);
  ahead.forEach((i, k) => {
    const rays = end === 1 ? [fan[k], fan[k + 1]] : [fan[k + 1], fan[k]];
    history.add(cells, [rays[0].vertex, rays[1].vertex, link[i]], column.region);
    history.add(facets, [rays[0].vertex, rays[1].vertex], tag);
    fronts.columns.push({ rays, region: column.region });
  });
  history.commit();
  column.rays[end] = fan[0];
  for (const { rays } of ontoWall ? [other] : fronts.flanks)
    if (rays.includes(ray)) rays[rays.indexOf(ray)] = fan[sectors];
  fronts.rays.splice(fronts.rays.indexOf(ray), 1, ...fan);
}

export function openFans(mesh: EditableMesh, fronts: Fronts, step: number): void {
  const columnsAt = new Map<Ray, Column[]>();
  for (const column of fronts.columns) for (const ray of column.rays) append(columnsAt, ray, column);
  for (const [ray, columns] of columnsAt) openFan(mesh, fronts, ray, columns, step);
}
