/** Which facets a selector picks. */
import type { ShapeNode } from "../geometry/description";
import { project, roughDistance } from "../geometry/projection";
import { InputError } from "../geometry/source";
import { type Curved, curvedFacet, longestEdge, middleOf, ridgesOf } from "../mesh/facets";
import { FacetFinder } from "../mesh/nearest";
import { topologyOf } from "../mesh/topology";
import { boxAround, type Vector } from "../numerics/box";
import { append } from "../numerics/lists";
import type { NamedRegion, Selector } from "./description";
import { type Classified, type Imprinted, zoneOf } from "./entities";
import { coincidence, type Model } from "./model";
import { FIRST_REGION } from "./zones";

/** The shapes that some selectors ask about, each once. */
export function imprintsOf(selectors: readonly Selector[]): ShapeNode[] {
  return [
    ...new Set(
      selectors.flatMap((own) => (own.kind === "any" ? imprintsOf(own.selectors) : "shape" in own ? [own.shape] : [])),
    ),
  ];
}

/** Where no cut has settled it, a facet is on a shape if its middle is within this share of its size. */
const ON = 1e-4;

export class Selection {
  /** `names` holds each facet's final name, which only `named` needs. */
  constructor(
    private readonly model: Model,
    private readonly classified: Classified,
    private readonly names?: readonly string[],
  ) {}

  /** By their numbers in `Mesh.faces`. */
  pick(selector: Selector): number[] {
    const { mesh } = this.classified;
    const all = [...mesh.faces.keys()];
    switch (selector.kind) {
      case "any":
        return [...new Set(selector.selectors.flatMap((own) => this.pick(own)))];
      case "side":
        return this.inSide(selector.axis, selector.end);
      case "on":
        return all.filter((f) => this.markOf(f, selector.shape) === "on");
      case "within":
        return all.filter((f) => this.markOf(f, selector.shape) !== "clear");
      case "at":
        return this.faceAt(selector.point);
      case "named":
        return all.filter((f) => this.names?.[f] === selector.name.value);
      case "between": {
        const wanted = selector.regions.map(({ value }) => value).sort();
        return all.filter((f) => {
          const { element, facet } = mesh.faces[f];
          const sides = [element, topologyOf(mesh).neighbour(element, facet)].map(
            (e) => mesh.regionGroups[mesh.regions[e]]?.name,
          );
          return sides.sort().every((name, k) => name === wanted[k]);
        });
      }
    }
  }

  private facet(f: number): Curved {
    return curvedFacet(this.classified.mesh, this.classified.mesh.faces[f]);
  }

  private inSide(axis: number, end: "min" | "max"): number[] {
    const { mesh } = this.classified;
    const level = boxAround(mesh.nodes, mesh.dimension)[end][axis];
    const precision = Math.max(0, ...new Set(this.model.patches.map(({ data }) => data?.precision ?? 0)));
    return [...mesh.faces.keys()].filter((f) => {
      const facet = this.facet(f);
      const slack = coincidence(this.model, {}, longestEdge(facet)) + 2 * precision;
      return facet.nodes.every((x, i) => i % mesh.dimension !== axis || Math.abs(x - level) <= slack);
    });
  }

  private markOf(f: number, shape: ShapeNode): Imprinted {
    const { mesh, fittedTo } = this.classified;
    const k = this.model.imprints.findIndex(({ node }) => node === shape);
    const face = fittedTo[mesh.faces[f].group];
    if (face?.marks?.[k]) return face.marks[k];
    const facet = this.facet(f);
    const [foot, size] = [middleOf(facet), longestEdge(facet)];
    if (face) project(foot, [face.surface], { reach: size });
    const distance = roughDistance(this.model.imprints[k].levelSet, foot[0], foot[1], foot[2]);
    return Math.abs(distance) <= ON * size ? "on" : distance < 0 ? "within" : "clear";
  }

  /** The facets that are joined to the nearest one, and lie on its surface. */
  private faceAt(point: Vector): number[] {
    const { mesh, fittedTo } = this.classified;
    const finder = new FacetFinder(mesh.faces.map((_, f) => this.facet(f)));
    finder.distance(Float64Array.from(point));
    if (finder.nearest < 0) return [];
    const surfaceOf = (f: number): unknown => {
      const face = fittedTo[mesh.faces[f].group];
      return face && !face.side ? face.surface : mesh.faceGroups[mesh.faces[f].group].name;
    };
    const atRidge = new Map<number, number[]>();
    mesh.faces.forEach(
      (face, f) =>
        surfaceOf(f) === surfaceOf(finder.nearest) &&
        ridgesOf(mesh, face).forEach((ridge) => append(atRidge, ridge, f)),
    );
    const joined = new Set([finder.nearest]);
    for (const f of joined)
      for (const ridge of ridgesOf(mesh, mesh.faces[f])) for (const g of atRidge.get(ridge)!) joined.add(g);
    return [...joined];
  }
}

/** Throws for the first region that has no element, or else the first boundary that picks no facet. */
export function requireNamesUsed(model: Model, classified: Classified, regions: readonly NamedRegion[]): void {
  const used = new Set([...new Set(classified.mesh.regions)].map((region) => zoneOf(model, region)));
  const empty = regions.find((_, k) => !used.has(FIRST_REGION + k))?.name;
  if (empty) {
    throw new InputError(
      "empty-region",
      `The region "${empty.value}" is empty: it lies outside what is meshed, or later regions cover it. Move it further down the list, or remove it.`,
      empty.span,
    );
  }
  const selection = new Selection(model, classified);
  const idle = model.boundaries.find(({ selector }) => selection.pick(selector).length === 0);
  if (idle)
    throw new InputError(
      "no-facet",
      `"${idle.name.value}" picks no facet of the boundary or of an interface.`,
      idle.selector.span,
    );
}
