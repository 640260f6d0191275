/** The sizes that a spec asks for, as parts of a size field. */
import { lattice } from "../fem/lattice";
import { project, roughDistance } from "../geometry/projection";
import type { LevelSet, SmoothLevelSet } from "../geometry/shape";
import { InputError, type Span } from "../geometry/source";
import { curvedFacet, longestEdge, pointOf } from "../mesh/facets";
import type { Selector } from "../model/description";
import type { Classified } from "../model/entities";
import type { Model } from "../model/model";
import { namedSelection } from "../model/naming";
import type { Selection } from "../model/selection";
import type { Vector } from "../numerics/box";
import { distanceBetween, interpolated, minus, norm, stepped } from "../numerics/vectors";
import { type SizeFunction, type SizeSource, TooManyElements } from "./sizeField";

/** A rule of the spec with its shape or formula built. */
export type LocalSize = { readonly span: Span } & (
  | { readonly kind: "formula"; readonly formula: SmoothLevelSet }
  | { readonly kind: "shape"; readonly levelSet: LevelSet; readonly size: number }
  | { readonly kind: "selector"; readonly selector: Selector; readonly size: number }
  | { readonly kind: "point"; readonly point: Vector; readonly size: number }
);

export interface SizeParts {
  readonly sources: SizeSource[];
  readonly functions: SizeFunction[];
}

/** The most sources that one rule may take. More would only ask for more elements than any mesh may have. */
const MOST_SOURCES = 400_000;

function checked(formula: SmoothLevelSet, span: Span, dimension: number): SizeFunction {
  return (point) => {
    const size = formula.value(point[0], point[1], point[2]);
    if (size > 0 && formula.isDefined?.(point[0], point[1], point[2]) !== false) return size;
    const where = Array.from(point, (c) => Number(c.toPrecision(4)))
      .slice(0, dimension)
      .join(", ");
    throw new InputError(
      "size-not-positive",
      `This size must be positive all over the start mesh, but is not at (${where}). Add a least size, as in 1e-4 + abs(x).`,
      span,
    );
  };
}

/**
 * Where a formula changes faster than the grading, its small sizes must spread, and might lie between all vertices.
 * An octree finds those places by interval bounds, and puts a source in each of its leaves.
 */
function steepPlaces(
  { start, dimension }: Model,
  formula: SmoothLevelSet,
  sizeAt: SizeFunction,
  slope: number,
): SizeSource[] {
  const { min, max } = start.box;
  const [sources, range, gradient] = [[] as SizeSource[], new Float64Array(2), new Float64Array(3)];
  let cells = [interpolated(min, max, 0.5)];
  for (
    let half = minus(max, min).map((side) => side / 2);
    cells.length > 0 && cells.length + sources.length < MOST_SOURCES;
    half = half.map((side) => side / 2)
  ) {
    const radius = norm(half);
    cells = cells.flatMap((centre) => {
      const [x, y, z] = centre;
      formula.range(x, y, z, radius, range);
      formula.gradient(x, y, z, gradient);
      if (range[0] >= start.spacing || norm(gradient) + formula.slopeSpread(x, y, z, radius) <= slope) return [];
      const size = sizeAt(centre);
      const mayHideLess = range[0] < 0.8 * size && radius > 1e-6 * start.spacing;
      if (mayHideLess || (radius > range[0] && radius > size / 8)) {
        return Array.from({ length: 2 ** dimension }, (_, child) =>
          centre.map((c, a) => c + half[a] * (((child >> a) & 1) - 0.5)),
        );
      }
      sources.push({ point: centre, size });
      return [];
    });
  }
  return sources;
}

/** Points all over some facets, on their surfaces, near enough to each other for the size to hold between them. */
function overFacets({ mesh, fittedTo }: Classified, faces: readonly number[], size: number): SizeSource[] {
  const spacing = size / (mesh.dimension === 2 ? 4 : 2);
  const sources: SizeSource[] = [];
  for (const f of faces) {
    const [facet, face] = [curvedFacet(mesh, mesh.faces[f]), fittedTo[mesh.faces[f].group]];
    const steps = Math.ceil(longestEdge(facet) / spacing);
    if (sources.length + steps ** facet.cell.dimension > MOST_SOURCES) throw new TooManyElements();
    const [a, b, c = a] = lattice(facet.cell, 1).corners.map((corner) => pointOf(facet.nodes, mesh.dimension, corner));
    for (let j = 0; j <= (mesh.dimension === 2 ? 0 : steps); j++) {
      for (let i = 0; i + j <= steps; i++) {
        const point = stepped(interpolated(a, b, i / steps), minus(c, a), j / steps);
        const foot = point.slice();
        sources.push({
          point: face && project(foot, [face.surface], { reach: longestEdge(facet) }) ? foot : point,
          size,
        });
      }
    }
  }
  return sources;
}

/** `slope` is how fast sizes may grow with distance. `coarse` gives a mesh of straight simplices for the selectors to pick from. */
export function userSizes(
  model: Model,
  rules: readonly LocalSize[],
  slope: number,
  coarse: () => Classified,
): SizeParts {
  const [sources, functions]: [SizeSource[][], SizeFunction[]] = [[], []];
  let picking: { classified: Classified; selection: Selection } | undefined;
  for (const rule of rules) {
    if (rule.kind === "point") functions.push((point) => rule.size + slope * distanceBetween(point, rule.point));
    else if (rule.kind === "shape")
      functions.push(
        (point) => rule.size + slope * Math.max(0, roughDistance(rule.levelSet, point[0], point[1], point[2]) || 0),
      );
    else if (rule.kind === "formula") {
      functions.push(checked(rule.formula, rule.span, model.dimension));
      sources.push(steepPlaces(model, rule.formula, functions.at(-1)!, slope));
    } else {
      if (!picking) {
        const classified = coarse();
        picking = { classified, selection: namedSelection(model, classified) };
      }
      const faces = picking.selection.pick(rule.selector);
      if (faces.length === 0)
        throw new InputError("no-facet", "This picks no facet, so its size would hold nowhere.", rule.selector.span);
      sources.push(overFacets(picking.classified, faces, rule.size));
    }
  }
  return { sources: sources.flat(), functions };
}
