/** Collects the elements of an .inp file. */
import { evenBasis } from "../../fem/basis";
import { CELLS, perCell, SEGMENT } from "../../fem/cells";
import { FormatError, outOfScope, quoted } from "../error";
import { basisLayout, linearLayout, serendipityLayout, type Layout } from "../layout";
import { checkLimit, MAX_FILE_ELEMENTS, MAX_FILE_NODES } from "../limits";
import type { DeckInput } from "./input";
import { DECK_CELLS, deckOrder } from "./types";

/** By dimension, a pattern of the types that are read, with the number of nodes. */
const FAMILIES: Readonly<Record<number, RegExp>> = {
  1: /^(?:T[23]D|DC1D)([23])[A-Z]*$/,
  2: /^(?:CP[SE]G?|CG?AX|DCAX|[AD]C2D|ACAX|M3D|D?S|STRI)(\d)(?:[A-Z]\w*)?$/,
  3: /^(?:[AD]?C|F|DCC)3D(\d+)[A-Z]*$/,
};

const layoutOfCell = perCell((cell, order) =>
  cell.simplex || order === 1
    ? basisLayout(evenBasis(cell, order), deckOrder(cell, order))
    : serendipityLayout(cell, order, deckOrder),
);

/** Nothing for a type that is no piece of a solid or of a plane, such as a beam or a spring. */
function layoutOf(type: string, input: DeckInput): { layout: Layout; size: number } | undefined {
  const dimension = [1, 2, 3].find((d) => FAMILIES[d].test(type));
  if (!dimension) return undefined;
  const size = Number(FAMILIES[dimension].exec(type)![1]);
  if (dimension === 1) return { layout: linearLayout(SEGMENT, 0), size };
  for (const cell of CELLS.filter((each) => each.dimension === dimension && each.name in DECK_CELLS)) {
    const order = [1, 2].find((p) => deckOrder(cell, p).length === size);
    if (order) return { layout: layoutOfCell(cell, order), size };
  }
  if (dimension === 3 && (size === 5 || size === 13)) throw outOfScope("pyramid", input.place());
  const reason = `the element type ${quoted(type)} is not read. Save the mesh with nodes on the elements' edges alone, or as .msh.`;
  throw new FormatError("unsupported-mesh", reason, input.place());
}

/** Nodes may be given after the elements that have them, so these keep the nodes' labels. */
export class DeckElements {
  readonly labels: number[] = [];
  readonly layouts: Layout[] = [];
  /** Each one's nodes in turn, as many as its layout has places. */
  readonly nodes: number[] = [];
  /** Where each one starts in the file, and the number of its *ELEMENT keyword. */
  readonly marks: number[] = [];
  readonly blocks: number[] = [];
  readonly skippedTypes = new Set<string>();
  private block = 0;

  constructor(private readonly input: DeckInput) {}

  /** Reads the data lines of an *ELEMENT, and adds their labels to `set`. */
  read(type: string, set: number[] | undefined): void {
    const { input } = this;
    const kind = layoutOf(type.toUpperCase(), input);
    if (!kind) return void this.skippedTypes.add(type);
    this.block++;
    while (input.nextData()) {
      const { mark } = input;
      const label = input.labelAt(0, "an element's label");
      const own: number[] = [];
      for (let first = 1; ; first = 0) {
        for (let i = first; i < input.entries; i++) own.push(input.labelAt(i, "a node's label"));
        // CalculiX needs no comma at the end of a full line.
        if (own.length >= kind.size || !(input.continued || own.length >= 10) || !input.nextData()) break;
      }
      if (own.length !== kind.size) {
        throw input.corrupt(`element ${label} has ${own.length} nodes, and a ${type} needs ${kind.size}.`, mark);
      }
      // A line of three nodes has its ends first and last.
      this.nodes.push(...(kind.layout.cell === SEGMENT ? [own[0], own[kind.size - 1]] : own));
      checkLimit("elements", this.labels.push(label), 2 * MAX_FILE_ELEMENTS);
      checkLimit("nodes", this.nodes.length, MAX_FILE_NODES);
      this.layouts.push(kind.layout);
      this.marks.push(mark);
      this.blocks.push(this.block);
      set?.push(label);
    }
  }
}
