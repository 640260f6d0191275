/** Warns where a name that the spec gives to a shape does not reach the mesh. */
import { childrenOf, type ShapeNode } from "../geometry/description";
import type { LevelSet } from "../geometry/shape";
import type { Finding, Span } from "../geometry/source";
import { sketchOf } from "../language/checker/sketch";
import type { Spec } from "../language/spec";
import { curvedElement, middleOf } from "../mesh/facets";
import type { Mesh } from "../mesh/mesh";
import { topologyOf } from "../mesh/topology";
import type { Result } from "./result";

const UNNAMED = "surface";
const TO_REGIONS = "To keep them apart, as materials, list them in regions { ... }.";
/** The search for shapes that touch stops after this many values of σ at elements. */
const MOST_VALUES = 2_000_000;

export function lostNames(spec: Spec, result: Result): Finding[] {
  // Facets that are missing have then been reported with their true cause.
  if (result.missed || result.fitted.length === 0 || spec.fit.mark.value !== "auto") return [];
  const merged = spec.regions.length === 0 ? mergedShapes(spec.geometry, result.mesh) : [];
  const reported = new Set(merged.flatMap(({ names }) => names));
  const idle = [...idleNames(spec, result)].filter(([name]) => !reported.has(name));
  return [
    ...merged.map(({ names: [a, b], span }): Finding => {
      const message = `${a} and ${b} touch, and are merged into one region with no facets between them. ${TO_REGIONS}`;
      return { severity: "warning", code: "shapes-merged", message, span };
    }),
    ...idle.map(([name, span]): Finding => {
      const cause = "its surface is covered by other shapes, or lies outside the mesh";
      const advice = "To make it a material, list it in regions { ... }; to name a face by it, use boundaries { ... }.";
      return {
        severity: "warning",
        code: "name-unused",
        message: `No facet is named ${name}: ${cause}. ${advice}`,
        span,
      };
    }),
  ];
}

/** The names of the geometry's primitives that no fitted facet comes from, each with the text of its shape. */
function idleNames({ geometry, regions, idle }: Spec, { fitted }: Result): Map<string, Span> {
  const excused = new Set(idle.map(({ span }) => span.start + " " + span.end));
  const names = new Map<string, Span>();
  const visit = (node: ShapeNode, owner: ShapeNode | undefined, meet: (name: string, span: Span) => void): void => {
    if (excused.has(node.span.start + " " + node.span.end)) return;
    const named = node.name === undefined ? owner : node;
    const operands = node.kind === "sampled" || node.kind === "distance" ? [] : childrenOf(node);
    if (operands.length === 0 && named) meet(named.name!, named.span);
    for (const operand of operands) visit(operand, named, meet);
  };
  visit(geometry, undefined, (name, span) => names.has(name) || names.set(name, span));
  // The shape of a region has done its work by holding elements.
  for (const { shape } of regions) visit(shape, undefined, (name) => names.delete(name));
  for (const { origin } of fitted) names.delete(origin.name);
  names.delete(UNNAMED);
  return names;
}

interface Part {
  readonly name: string;
  /** The shape where the geometry has it. */
  readonly node: ShapeNode;
}

/** For each union that adds to the geometry, its named operands. One with rounded seams is surely meant as one body. */
function unionsIn(root: ShapeNode): { span: Span; parts: Part[] }[] {
  const unions: { span: Span; parts: Part[] }[] = [];
  const visit = (node: ShapeNode, place: (inner: ShapeNode) => ShapeNode, parts?: Part[]): void => {
    if (parts && node.name !== undefined) parts.push({ name: node.name, node: place(node) });
    const open = node.name === undefined ? parts : undefined;
    if (node.kind === "union") {
      if (node.blend > 0 || node.fillet) return;
      if (!open) unions.push({ span: node.span, parts: [] });
      const own = open ?? unions[unions.length - 1].parts;
      for (const operand of node.shapes) visit(operand, place, own);
    } else if ("shapes" in node) {
      for (const operand of node.kind === "difference" ? node.shapes.slice(0, 1) : node.shapes)
        visit(operand, place, open);
    } else if ("shape" in node && !["complement", "offset", "sampled", "distance"].includes(node.kind)) {
      visit(node.shape, (shape) => place({ ...node, shape }), open);
    }
  };
  visit(root, (node) => node);
  return unions.filter(({ parts }) => new Set(parts.map(({ name }) => name)).size > 1);
}

const readsFile = (node: ShapeNode): boolean => "file" in node || childrenOf(node).some(readsFile);

/** For each union, a pair of differently named operands that share a surface within the mesh, if there is one. */
function mergedShapes(geometry: ShapeNode, mesh: Mesh): { names: [string, string]; span: Span }[] {
  const found = new Map<Span, [string, string]>();
  let middles: Float64Array[] | undefined;
  let values = 0;
  for (const { span, parts } of unionsIn(geometry)) {
    if (found.has(span) || (values += parts.length * mesh.cells.length) > MOST_VALUES) continue;
    middles ??= Array.from(mesh.cells, (_, e) => middleOf(curvedElement(mesh, e)));
    const bodies = parts.flatMap(({ name, node }) => {
      const levelSet = readsFile(node) ? undefined : sketchOf(node, mesh.dimension)?.levelSet;
      return levelSet ? [{ name, levelSet }] : [];
    });
    const owners = middles.map(([x, y, z]) => bodies.find(({ levelSet }) => levelSet.value(x, y, z) < 0));
    const topology = topologyOf(mesh);
    for (let e = 0; e < owners.length && !found.has(span); e++) {
      for (let facet = 0; facet < topology.facetCount(e); facet++) {
        const other = topology.neighbour(e, facet);
        const [a, b] = [owners[e], owners[other]];
        if (!a || !b || a.name === b.name || bodies.indexOf(a) > bodies.indexOf(b)) continue;
        if (handsOver(a.levelSet, b.levelSet, middles[e], middles[other])) found.set(span, [a.name, b.name]);
      }
    }
  }
  return [...found].map(([span, names]) => ({ names, span }));
}

/** Whether, on the way from a point in `a` to one in `b`, the second begins just where the first ends. */
function handsOver(a: LevelSet, b: LevelSet, from: Float64Array, to: Float64Array): boolean {
  const holds = (shape: LevelSet, t: number): boolean => {
    const [x, y, z] = from.map((start, axis) => start + t * (to[axis] - start));
    return shape.value(x, y, z) < 0;
  };
  let [inside, outside] = [0, 1];
  while (outside - inside > 1e-7) {
    const middle = (inside + outside) / 2;
    if (holds(a, middle)) inside = middle;
    else outside = middle;
  }
  return !holds(b, inside - 1e-6) && holds(b, outside + 1e-6);
}
