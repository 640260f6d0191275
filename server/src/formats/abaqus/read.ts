/** Reads the mesh of an Abaqus or CalculiX input file, and passes over the rest of the deck. */
import type { Vector } from "../../numerics/box";
import { ElementList, type FileMesh } from "../contents";
import { FormatError, ignored, noElements, quoted } from "../error";
import { Labels } from "../labels";
import { checkLimit, MAX_FILE_NODES } from "../limits";
import { periodIn } from "../periodComments";
import { Scanner } from "../scanner";
import { DECK_END, DECK_START } from "../signatures";
import { DeckElements } from "./elements";
import { assignGroups, type StatedTags } from "./groups";
import { DeckInput, type Keyword } from "./input";
import { DeckSets } from "./sets";

/** Keywords that make or move nodes and elements. To pass over one would give another mesh than the solver's. */
const GENERATORS = ["NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "SYSTEM", "IMPORT"];

/** Turns points about the axis from a to b, by Rodrigues' formula. */
function rotate(points: Float64Array, [ax, ay, az, bx, by, bz, degrees]: readonly number[]): void {
  const length = Math.hypot(bx - ax, by - ay, bz - az);
  const [origin, axis] = [[ax, ay, az], [bx - ax, by - ay, bz - az].map((c) => c / length)];
  const [cos, sin] = [Math.cos, Math.sin].map((f) => f((degrees * Math.PI) / 180));
  for (let at = 0; at < points.length; at += 3) {
    const p = origin.map((c, a) => points[at + a] - c);
    const along = (1 - cos) * (axis[0] * p[0] + axis[1] * p[1] + axis[2] * p[2]);
    for (let a = 0; a < 3; a++) {
      const across = axis[(a + 1) % 3] * p[(a + 2) % 3] - axis[(a + 2) % 3] * p[(a + 1) % 3];
      points[at + a] = origin[a] + cos * p[a] + sin * across + along * axis[a];
    }
  }
}

class Deck {
  readonly sets: DeckSets;
  readonly elements: DeckElements;
  readonly nodeLabels: number[] = [];
  readonly included: string[] = [];
  private readonly coordinates: number[] = [];
  private readonly met = new Set<string>();
  /** How the assembly moves the part, and then turns it. */
  private shift = [0, 0, 0];
  private turn?: number[];

  constructor(private readonly input: DeckInput) {
    this.sets = new DeckSets(input);
    this.elements = new DeckElements(input);
    for (let keyword = input.nextKeyword(); keyword; keyword = input.nextKeyword()) this.read(keyword);
  }

  points(): Float64Array {
    const points = new Float64Array(this.coordinates).map((x, i) => x + this.shift[i % 3]);
    if (this.turn) rotate(points, this.turn);
    return points;
  }

  private read(keyword: Keyword): void {
    const { input, sets } = this;
    const { name, parameters } = keyword;
    const elset = parameters.get("ELSET");
    if (GENERATORS.includes(name) && input.nextData()) {
      throw this.unsupported(`*${name} is not read. Save the mesh with every node and element written out.`);
    }
    if ((name === "PART" || name === "INSTANCE") && this.met.has(name)) {
      throw this.unsupported(
        "it is an assembly of several parts. Save one part, or write it without parts and assemblies.",
      );
    }
    if (name === "PART" || name === "INSTANCE") this.met.add(name);
    if (["INCLUDE", "NODE", "ELEMENT"].includes(name) && parameters.has("INPUT"))
      this.included.push(parameters.get("INPUT")!);

    if (name === "ASSEMBLY" || name === "ENDINSTANCE") sets.scope = "assembly";
    else if (name === "INSTANCE") this.readInstance(keyword);
    else if (name === "ELSET") sets.readElementSet(keyword);
    else if (name === "SURFACE") sets.readSurface(keyword);
    else if (name === "NSET" && !parameters.has("INTERNAL")) sets.addNodeSet(sets.required(parameters, "NSET"));
    else if (name.endsWith("SECTION") && elset) sets.elementSet(elset).hasSection = true;
    // The assembly's own nodes and elements are reference points and connectors, with labels apart from the part's.
    else if (sets.scope === "assembly") return;
    else if (name === "NODE") this.readNodes(keyword);
    else if (name === "ELEMENT")
      this.elements.read(sets.required(parameters, "TYPE"), elset ? sets.elementSet(elset).labels : undefined);
  }

  private readNodes({ parameters }: Keyword): void {
    const { input } = this;
    if ((parameters.get("SYSTEM") ?? "R").toUpperCase() !== "R") {
      throw this.unsupported("its nodes are in cylindrical or spherical coordinates. Save them as x, y and z.");
    }
    while (input.nextData()) {
      if (input.entries < 3 || input.entries > 4) {
        const hint = input.entries > 4 ? " If they have decimal commas, use points." : "";
        throw input.corrupt(`a node needs its label and 2 or 3 coordinates, with commas between them.${hint}`);
      }
      checkLimit("nodes", this.nodeLabels.push(input.labelAt(0, "a node's label")), MAX_FILE_NODES);
      for (let a = 1; a <= 3; a++) this.coordinates.push(input.numberAt(a, "a coordinate"));
    }
  }

  private readInstance({ parameters }: Keyword): void {
    const { input, sets } = this;
    const numbers = (length: number): number[] =>
      Array.from({ length }, (_, i) => input.numberAt(i, "the part's place"));
    sets.instance = sets.required(parameters, "NAME");
    sets.scope = "part";
    if (input.nextData()) this.shift = numbers(3);
    if (input.nextData()) this.turn = numbers(7);
    if (this.turn?.slice(0, 3).every((c, a) => c === this.turn![3 + a])) throw input.corrupt("the axis has no length.");
  }

  private unsupported(reason: string): FormatError {
    return new FormatError("unsupported-mesh", reason, this.input.place());
  }
}

/** Our own files start with comments that give the groups' tags and the periods, and end in one that shows that they are whole. */
function readComments(bytes: Uint8Array): StatedTags & { periods: Vector[] } {
  const stated = { regions: new Map<string, number>(), faces: new Map<string, number>(), periods: [] as Vector[] };
  const input = new Scanner(bytes);
  if (input.line("a keyword") !== DECK_START) return stated;
  for (let line; (line = input.line("*NODE")).startsWith("**");) {
    const [match, period] = [/^\*\* (region|face group) (\d{1,9}): (\S+)$/.exec(line), periodIn(line)];
    if (match) stated[match[1] === "region" ? "regions" : "faces"].set(match[3], Number(match[2]));
    if (period) stated.periods.push(period);
  }
  input.skipPast(DECK_END);
  return stated;
}

function labelled(labels: readonly number[], things: string): Labels {
  const index = new Labels(labels);
  if (index.repeated === undefined) return index;
  throw new FormatError("corrupt-file", `two of its ${things} have the label ${index.repeated}.`);
}

export function readAbaqus(bytes: Uint8Array): FileMesh {
  const stated = readComments(bytes);
  const input = new DeckInput(bytes);
  const deck = new Deck(input);
  const { labels, layouts, nodes, marks, blocks, skippedTypes } = deck.elements;
  const [nodeIndex, elementIndex] = [labelled(deck.nodeLabels, "nodes"), labelled(labels, "elements")];
  const included = deck.included.slice(0, 5).map(quoted).join(", ");
  const hint = included && ` The files that it includes are not read: ${included}.`;

  const lists = [0, 1, 2, 3].map((dimension) => new ElementList(dimension));
  const indices = new Int32Array(labels.length);
  let at = 0;
  layouts.forEach((layout, e) => {
    const points = nodes.slice(at, (at += layout.places.length)).map((node) => {
      if (nodeIndex.indexOf(node) >= 0) return nodeIndex.indexOf(node);
      throw input.corrupt(`element ${labels[e]} has the node ${node}, which is not among the nodes.${hint}`, marks[e]);
    });
    indices[e] = lists[layout.cell.dimension].length;
    lists[layout.cell.dimension].add(layout, points, 0, 0, blocks[e]);
  });
  const d = lists.findLastIndex(({ length }) => length > 0);
  if (d < 2) throw noElements(hint);

  const [elements, faces] = [lists[d], lists[d - 1]];
  const find = (label: number, list: ElementList): number => {
    const e = elementIndex.indexOf(label);
    return e >= 0 && layouts[e].cell.dimension === list.dimension ? indices[e] : -1;
  };
  const { findings, ...names } = assignGroups(deck.sets, elements, faces, stated, find);
  const skipped = [...skippedTypes].slice(0, 5).map(quoted).join(", ");
  const lost = [hint.trim(), skipped && `Elements of these types are left out: ${skipped}.`].filter(Boolean);
  return {
    elements,
    faces,
    geometry: elements.atPoints(deck.points(), 3),
    ...names,
    periods: stated.periods,
    findings: [...lost.map(ignored), ...findings],
  };
}
