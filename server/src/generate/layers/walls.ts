/** The facets that layers grow from, and the faces that they end on. */
import { InputError } from "../../geometry/source";
import { topologyOf } from "../../mesh/topology";
import type { LayerRule } from "../../model/description";
import type { Classified } from "../../model/entities";
import type { Model } from "../../model/model";
import { namedSelection } from "../../model/naming";
import type { Vector } from "../../numerics/box";
import { dot, minus, stepped, unit, ZERO } from "../../numerics/vectors";
import type { EditableMesh } from "../../remesh/editableMesh";

/** A side of a facet that a rule asks layers of, by the facet's number in `Mesh.faces` and the region on that side. */
export interface Picked {
  readonly face: number;
  readonly region: number;
  readonly rule: LayerRule;
}

/** Later rules come later in the list. Throws for a rule that picks nothing. */
export function pickWalls(model: Model, classified: Classified, rules: readonly LayerRule[]): Picked[] {
  const { mesh } = classified;
  const selection = namedSelection(model, classified);
  return rules.flatMap((rule) => {
    const faces = selection.pick(rule.selector);
    const picked = faces.flatMap((face) => {
      const { element, facet } = mesh.faces[face];
      return [element, topologyOf(mesh).neighbour(element, facet)]
        .filter((e) => e >= 0 && (!rule.region || mesh.regionGroups[mesh.regions[e]].name === rule.region.value))
        .map((e) => ({ face, region: mesh.regions[e], rule }));
    });
    if (picked.length > 0) return picked;
    if (faces.length === 0)
      throw new InputError("no-facet", "This picks no facet, so no layer would grow.", rule.selector.span);
    throw new InputError(
      "no-facet",
      `None of the facets that this layer picks borders on "${rule.region!.value}".`,
      rule.region!.span,
    );
  });
}

/** A facet of an editable mesh, and the cell on the side where layers grow. */
export interface Wall {
  readonly facet: number;
  readonly cell: number;
  readonly rule: LayerRule;
}

/** The walls, each under its facet and the region of its cell. */
export class Walls {
  private readonly known = new Map<string, Wall>();

  constructor(private readonly mesh: EditableMesh) {}

  add(facet: number, region: number, rule: LayerRule): void {
    const cell = this.mesh.cellsOn(facet).find((s) => this.mesh.cells.tags[s] === region);
    if (cell !== undefined) this.known.set(`${facet} ${region}`, { facet, cell, rule });
  }

  at(facet: number, cell: number): Wall | undefined {
    return this.known.get(`${facet} ${this.mesh.cells.tags[cell]}`);
  }

  get size(): number {
    return this.known.size;
  }

  /** It also yields those that are added meanwhile. */
  all(): IterableIterator<Wall> {
    return this.known.values();
  }
}

export interface Turn {
  readonly facet: number;
  /** The cells passed on the way, in order, and their angle in all. */
  readonly cells: readonly number[];
  readonly angle: number;
}

/** Turns about a ridge of a facet (in 2D, one of its ends), from a cell on it to the next facet. */
export function turnAbout(mesh: EditableMesh, ridge: readonly number[], facet: number, cell: number): Turn {
  const { cells, facets } = mesh;
  const [a, b = a] = ridge;
  const axis = a === b ? ZERO : unit(minus(mesh.point(b), mesh.point(a)));
  const spoke = (v: number): Vector => {
    const offset = minus(mesh.point(v), mesh.point(a));
    return unit(stepped(offset, axis, -dot(offset, axis)));
  };
  const passed: number[] = [];
  for (let [from] = facets.link([facet], a, b), angle = 0; ;) {
    const to = cells.link([cell], a, b).find((v) => v !== from)!;
    passed.push(cell);
    angle += Math.acos(Math.max(-1, Math.min(1, dot(spoke(from), spoke(to)))));
    const next = facets.find(a, b, to);
    if (next >= 0) return { facet: next, cells: passed, angle };
    [from, cell] = [to, cells.find(a, b, to, cell)];
  }
}

export const ridgesOfFacet = ({ facets }: EditableMesh, f: number): number[][] =>
  facets.verticesOf(f).map((_, k, all) => all.toSpliced(k, 1));

/** Layers cannot lean further than to slide along a face that opens by this angle from their wall. */
export const WIDEST_END = (140 * Math.PI) / 180;

/**
 * Layers end by sliding along the boundary, or along an interface with layers beyond it. They must go on over any
 * other face that they meet: this adds those faces, and returns a point of one. In 2D a fan turns them onto any boundary.
 */
export function closeWalls(mesh: EditableMesh, walls: Walls, sliding: ReadonlySet<number>): Float64Array | undefined {
  const { cells, facets } = mesh;
  let place: Float64Array | undefined;
  for (const wall of walls.all()) {
    for (const ridge of ridgesOfFacet(mesh, wall.facet)) {
      const { facet, cells: passed, angle } = turnAbout(mesh, ridge, wall.facet, wall.cell);
      if (walls.at(facet, wall.cell) || sliding.has(facets.tags[facet])) continue;
      const beyond = mesh.cellsOn(facet).find((s) => s !== passed.at(-1));
      if (beyond === undefined && (mesh.dimension === 2 || angle < WIDEST_END)) continue;
      if (beyond !== undefined && !walls.at(facet, beyond) && angle < WIDEST_END) {
        const further = turnAbout(mesh, ridge, facet, beyond);
        if (further.angle < WIDEST_END && walls.at(further.facet, beyond)) continue;
      }
      place ??= mesh.centre(ridge);
      const region = cells.tags[wall.cell];
      for (const f of facets.all())
        if (facets.tags[f] === facets.tags[facet] && !walls.at(f, wall.cell)) walls.add(f, region, wall.rule);
    }
  }
  return place;
}
