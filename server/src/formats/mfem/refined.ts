/** Reads the refinement trees of "MFEM NC mesh" v1.0 and v1.1 into the elements and vertex numbers that a .gf refers to. */
import { HEX, perCell, QUAD, type Cell } from "../../fem/cells";
import { ElementList, type ElementValues } from "../contents";
import { FormatError } from "../error";
import { linearLayout } from "../layout";
import { checkLimit, MAX_FILE_ELEMENTS } from "../limits";
import type { Scanner } from "../scanner";
import { cellOfGeometry, readAttribute, readCoordinates, readRows, readVertex } from "./rows";

interface Node {
  readonly cell: Cell;
  readonly tag: number;
  readonly refined: boolean;
  /** Its children, or for a leaf its vertices. */
  readonly entries: number[];
}

/**
 * MFEM visits the children of a quad or hex along a Hilbert curve. A state is the corner at which the curve
 * enters and the axis of its first step; this gives, for each state, the children and their states in turn.
 */
const hilbertCurve = perCell((cell) => {
  const d = cell.dimension;
  const path = (corner: number, axis: number): number[] =>
    cell.vertices.map((_, i) => {
      const gray = i ^ (i >> 1);
      const at = cell.vertices[corner].map((x, a) => x ^ ((gray >> ((a - axis + d) % d)) & 1));
      return cell.vertices.findIndex((vertex) => vertex.every((x, a) => x === at[a]));
    });
  const states = cell.vertices.flatMap((_, corner) => {
    const rank = (axis: number): number => (d === 2 ? (path(corner, axis)[1] - corner + 4) % 4 : path(corner, axis)[1]);
    const axes = cell.axes.map((_, axis) => axis).sort((a, b) => rank(a) - rank(b));
    return axes.map((axis) => ({ corner, axis }));
  });
  const turns = d === 2 ? [1, 0, 0, 1] : [1, 2, 2, 0, 0, 2, 2, 1];
  return states.map(({ corner, axis }) =>
    path(corner, axis).map((child, i, children) => {
      const entry = children[Math.max(0, i - 1) & ~1];
      return { child, state: states.findIndex((s) => s.corner === entry && s.axis === (axis + turns[i]) % d) };
    }),
  );
});

function readTrees(input: Scanner, dimension: number): (Node | undefined)[] {
  const count = input.count("elements", 6);
  checkLimit("elements", count, MAX_FILE_ELEMENTS);
  return Array.from({ length: count }, () => {
    const rank = input.integer("a rank", -1);
    const tag = readAttribute(input);
    const geometry = input.integer("a geometry", -1, 7);
    if (geometry < 0) return undefined;
    const cell = cellOfGeometry(input, geometry, dimension);
    const splits = input.integer("a type of refinement", 0, 7);
    if (splits === 0 && rank !== 0) {
      const reason = "it is one rank's part of a parallel mesh. Save the whole mesh and its field in serial.";
      throw new FormatError("unsupported-mesh", reason, input.place());
    }
    const length = 2 ** ((splits & 1) + ((splits >> 1) & 1) + (splits >> 2));
    const entries = splits
      ? Array.from({ length }, () => input.integer("a child", 0, count - 1))
      : cell.vertices.map(() => readVertex(input));
    return { cell, tag, refined: splits > 0, entries };
  });
}

function leavesOf(input: Scanner, nodes: readonly (Node | undefined)[], rootStates: ArrayLike<number>): Node[] {
  const [isChild, visited] = [new Uint8Array(nodes.length), new Uint8Array(nodes.length)];
  for (const node of nodes) if (node?.refined) for (const child of node.entries) isChild[child] = 1;
  const stack = nodes
    .flatMap((node, id) => (node && !isChild[id] ? [{ id, state: rootStates[id] ?? 0 }] : []))
    .reverse();
  const leaves: Node[] = [];
  for (let top = stack.pop(); top; top = stack.pop()) {
    const { id, state } = top;
    const node = nodes[id];
    if (!node || visited[id]++) throw input.corrupt(`element ${id} is unused, or the child of two elements.`);
    const { cell, entries } = node;
    if (!node.refined) {
      leaves.push(node);
      continue;
    }
    const along = (cell === QUAD || cell === HEX) && entries.length === cell.vertices.length;
    const turn = along ? hilbertCurve(cell, 0)[state] : entries.map((_, child) => ({ child, state }));
    if (!turn) throw input.corrupt(`the root state ${state} does not exist.`);
    for (const next of turn.toReversed()) stack.push({ id: entries[next.child], state: next.state });
  }
  return leaves;
}

/** A vertex that is not in the coarse mesh lies between two parents, this share of the way from the lower number. */
interface Parents {
  readonly ends: readonly number[];
  readonly share: number;
}

function readParents(input: Scanner, scaled: boolean): Parents {
  const ends = [readVertex(input), readVertex(input)].sort((a, b) => a - b);
  const share = scaled ? input.finite("a vertex's scale") : 0.5;
  if (!(share > 0 && share < 1)) throw input.corrupt(`a vertex's scale is ${share}; it must lie between 0 and 1.`);
  return { ends, share };
}

function placeVertices(
  input: Scanner,
  ids: readonly number[],
  parents: ReadonlyMap<number, Parents>,
  { values, stride }: { values: Float64Array; stride: number },
): Float64Array {
  const known = new Map<number, Float64Array>();
  const position = (id: number, depth: number): Float64Array => {
    const pair = parents.get(id);
    if (depth > 500 || (!pair && stride * id >= values.length)) throw input.corrupt(`vertex ${id} has no position.`);
    if (!pair) return values.subarray(stride * id, stride * id + stride);
    if (!known.has(id)) {
      const [p, q] = pair.ends.map((parent) => position(parent, depth + 1));
      known.set(
        id,
        p.map((x, a) => (x === q[a] ? x : (1 - pair.share) * x + pair.share * q[a])),
      );
    }
    return known.get(id)!;
  };
  const points = new Float64Array(stride * ids.length);
  ids.forEach((id, vertex) => points.set(position(id, 0), stride * vertex));
  return points;
}

/** Reads from after the dimension up to the nodes; `geometry` is absent where they follow. Version 1.1 is `scaled`. */
export function readRefined(
  input: Scanner,
  dimension: number,
  scaled: boolean,
): { elements: ElementList; faces: ElementList; geometry?: ElementValues } {
  if (input.accept("rank")) input.integer("a rank");
  if (input.accept("sfc_version")) input.integer("the version of the element order", 0, 0);
  input.expect("elements");
  const trees = readTrees(input, dimension);
  const boundary = input.accept("boundary") ? readRows(input, "boundary elements", dimension - 1) : undefined;
  const parents = new Map<number, Parents>();
  for (let left = input.accept("vertex_parents") ? input.count("vertex parents", 6) : 0; left > 0; left--) {
    checkLimit("refined vertices", parents.size, 2 * MAX_FILE_ELEMENTS);
    parents.set(readVertex(input), readParents(input, scaled));
  }
  const states = input.accept("root_state") ? input.numbers("root states", input.count("root states", 2)) : [];
  const leaves = leavesOf(input, trees, states);

  // The coarse vertices keep their order; the others follow as the leaves first use them.
  const used = [...new Set(leaves.flatMap(({ entries }) => entries))];
  const ids = [...used.filter((id) => !parents.has(id)).sort((a, b) => a - b), ...used.filter((id) => parents.has(id))];
  const numbers = new Map(ids.map((id, vertex) => [id, vertex]));
  const renumbered = (entries: number[]): number[] => entries.map((id) => numbers.get(id) ?? -1);
  const [elements, faces] = [new ElementList(dimension), new ElementList(dimension - 1)];
  for (const { cell, entries, tag } of leaves) elements.add(linearLayout(cell, 0), renumbered(entries), 0, tag);
  boundary?.layouts.forEach((layout, i) => faces.add(layout, renumbered(boundary.corners(i)), 0, boundary.tags[i]));
  if (input.accept("nodes")) return { elements, faces };
  input.expect("coordinates");
  const coarse = readCoordinates(input, input.count("vertices", 4), dimension);
  return { elements, faces, geometry: elements.atPoints(placeVertices(input, ids, parents, coarse), coarse.stride) };
}
