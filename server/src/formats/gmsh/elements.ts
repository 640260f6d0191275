/** Collects the elements of a Gmsh file, and sorts out their groups. */
import { evenBasis } from "../../fem/basis";
import { CELLS, perCell } from "../../fem/cells";
import type { Finding } from "../../geometry/source";
import { ElementList } from "../contents";
import { ignored, outOfScope } from "../error";
import { basisLayout, inOrder, serendipityLayout, type Layout } from "../layout";
import type { GmshInput } from "./input";
import type { Labels } from "../labels";
import { COMPLETE_TYPES, gmshOrder, SERENDIPITY_TYPES } from "./types";

const completeLayout = perCell((cell, order): Layout => {
  if (cell.dimension === 0) return { cell, order, places: inOrder(1), corners: [0] };
  return basisLayout(evenBasis(cell, order), gmshOrder(cell, order));
});

function findLayout(type: number, input: GmshInput): Layout {
  for (const cell of CELLS) {
    const complete = COMPLETE_TYPES[cell.name]?.indexOf(type) ?? -1;
    if (complete >= 0) return completeLayout(cell, complete + 1);
    const serendipity = SERENDIPITY_TYPES[cell.name]?.indexOf(type) ?? -1;
    if (serendipity >= 0) return serendipityLayout(cell, serendipity + 1, gmshOrder);
  }
  if ([7, 14, 19].includes(type) || (type >= 118 && type <= 131)) throw outOfScope("pyramid", input.place());
  if (type === 34 || type === 35) throw outOfScope("polytope", input.place());
  throw input.corrupt(
    `the element type ${type} is not one of Gmsh's points, lines, triangles, quads, tets, prisms or hexes.`,
  );
}

export class GmshElements {
  /** By dimension. */
  readonly lists = [0, 1, 2, 3].map((dimension) => new ElementList(dimension));
  readonly labels: number[][] = [[], [], [], []];
  /** The dimensions in which some element is in several physical groups. */
  private readonly shared = new Set<number>();
  private readonly layouts = new Map<number, Layout>();
  private readonly points: number[] = [];

  constructor(private readonly input: GmshInput) {}

  layoutOf(type: number): Layout {
    if (!this.layouts.has(type)) this.layouts.set(type, findLayout(type, this.input));
    return this.layouts.get(type)!;
  }

  /** Reads an element's nodes. `physicals` are its groups, and `entity` the curve, surface or volume that it is in. */
  read(label: number, layout: Layout, nodes: Labels, physicals: readonly number[], entity: number): void {
    const { input, points } = this;
    const { dimension } = layout.cell;
    const list = this.lists[dimension];
    const last = list.length - 1;
    // Format 2.2 repeats an element for each group that it is in.
    let again = input.version === 2 && list.layouts[last] === layout;
    for (let i = 0; i < layout.places.length; i++) {
      const node = input.size("a node of an element");
      points[i] = nodes.indexOf(node);
      if (points[i] < 0) throw input.corrupt(`element ${label} has the node ${node}, which is not among the nodes.`);
      again &&= list.ids[list.start[last] + i] === points[i];
    }
    if (again || physicals.length > 1) this.shared.add(dimension);
    if (again) return;
    // A negative tag only turns the element round within its group.
    list.add(layout, points, 0, Math.abs(physicals[0] ?? 0), entity);
    this.labels[dimension].push(label);
  }

  /** Settles the groups, given the mesh's dimension, and says which are lost. */
  finish(dimension: number): Finding[] {
    const tagged = this.lists.map(({ tags }) => tags.some((tag) => tag !== 0));
    // With no physical groups at all, the entities are the only groups that there are.
    if (!tagged.includes(true)) for (const { tags, parts } of this.lists) parts.forEach((part, e) => (tags[e] = part));
    const messages: string[] = [];
    if (this.shared.has(dimension) || this.shared.has(dimension - 1)) {
      messages.push("Some elements or faces are in more than one physical group. Each stays in its first.");
    }
    if (tagged.slice(0, dimension - 1).includes(true)) {
      messages.push(`Physical groups of points${dimension === 3 ? " and curves" : ""} are left out.`);
    }
    return messages.map(ignored);
  }
}
