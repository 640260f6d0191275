/** The zone of each cell of a mesh that has been cut. */
import { simplify } from "../geometry/logic";
import type { LevelSet } from "../geometry/shape";
import { coincidence } from "../model/model";
import { narrowed, type Zoning } from "../model/zones";
import { once } from "../numerics/once";
import type { EditableMesh } from "../remesh/editableMesh";
import { simplexOf } from "../remesh/shape";
import type { Cuts } from "./cutting";

/** Remembers each level set's value at each vertex, which some twenty cells ask for. */
function vertexValues(mesh: EditableMesh): (levelSet: LevelSet) => (vertex: number) => number {
  return once((levelSet) =>
    once((v) => {
      const [x, y, z] = mesh.target(v);
      return levelSet.value(x, y, z);
    }),
  );
}

/**
 * The cuts decide all but the enclosures, such as a polygon or an STL. Those are asked at the cell's point that is
 * deepest in or furthest out. `margin` is that depth over what the facets' own error could explain.
 */
export function zoneOfCell(
  mesh: EditableMesh,
  zoning: Zoning,
  s: number,
  valuesOf = vertexValues(mesh),
): { zone: number; margin: number } {
  const { model, cells } = mesh;
  const vertices = cells.verticesOf(s);
  let margin = Infinity;
  const { rest } = narrowed(zoning, (logic) =>
    simplify(logic, (leaf) => {
      if (leaf.kind === "side") return false;
      const near = (leaf.near ?? []).map((k) => model.patches[k]);
      const at = ([x, y, z]: Float64Array): number => leaf.levelSet.value(x, y, z);
      const noise = Math.max(
        0,
        ...near.map(
          (patch) =>
            1000 * coincidence(model, {}, mesh.sizes[vertices[0]]) +
            4 * (patch.data?.precision ?? 0) +
            (patch.data?.resolution ?? 0),
        ),
      );
      const deepest = vertices.map(valuesOf(leaf.levelSet)).reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
      if (Math.abs(deepest) > noise) return deepest < 0;
      // The middle of a cell under a curved patch may lie across it.
      const middle = at(mesh.centre(vertices));
      margin = Math.min(
        margin,
        Math.abs(middle) / (near.every(({ flat }) => flat) ? noise : Math.max(noise, mesh.sizes[vertices[0]])),
      );
      return middle < 0;
    }),
  );
  return { zone: rest, margin };
}

/** By cell. One that is too thin to tell takes the zone of the cells that no cut divides it from. */
export function zonesOfCells(mesh: EditableMesh, cuts: Cuts): Int32Array {
  const { cells, facets } = mesh;
  const zones = new Int32Array(cells.end).fill(-1);
  const doubtful = new Map<number, { zone: number; margin: number }>();
  const valuesOf = vertexValues(mesh);
  const decided = Int32Array.from(cuts.states, ({ zoning }) => (zoning.claims.length === 0 ? zoning.rest : -1));
  for (let s = 0; s < cells.end; s++) {
    if (cells.tags[s] < 0 || (zones[s] = decided[cells.tags[s]]) >= 0) continue;
    const verdict = zoneOfCell(mesh, cuts.states[cells.tags[s]].zoning, s, valuesOf);
    if (verdict.margin > 1) zones[s] = verdict.zone;
    else doubtful.set(s, verdict);
  }
  const neighbours = (s: number): number[] => {
    const own = cells.verticesOf(s);
    return simplexOf(mesh)
      .facets.flatMap(([i, j, k = j]) =>
        facets.find(own[i], own[j], own[k]) >= 0 ? [] : cells.find(own[i], own[j], own[k], s),
      )
      .filter((t) => t >= 0);
  };
  const spread = (front: number[]): void => {
    for (const s of front) {
      for (const t of neighbours(s).filter((t) => zones[t] < 0)) {
        zones[t] = zones[s];
        front.push(t);
      }
    }
  };
  spread([...doubtful.keys()].flatMap(neighbours).filter((s) => zones[s] >= 0));
  for (const [s, { zone }] of [...doubtful].sort(([, p], [, q]) => q.margin - p.margin)) {
    if (zones[s] >= 0) continue;
    zones[s] = zone;
    spread([s]);
  }
  return zones;
}
