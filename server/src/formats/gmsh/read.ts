/** Reads Gmsh's formats 2.2 and 4.1, text and binary. */
import type { Contents } from "../contents";
import { ignored, noElements } from "../error";
import { checkLimit, MAX_FILE_NODES } from "../limits";
import { unquoted } from "../scanner";
import { GmshElements } from "./elements";
import { GmshInput } from "./input";
import { Labels } from "../labels";
import { type FileLink, readPeriodic } from "./periodic";
import { ORDER_VIEW } from "./types";
import { Views } from "./views";

interface Nodes {
  readonly labels: Labels;
  readonly points: Float64Array;
}

/** By dimension, then by tag. */
type ByEntity<T> = Map<number, T>[];

interface Entity {
  readonly physicals: readonly number[];
  /** Its own tag, or that of the entity of which it is a partition. 0 for a border between partitions. */
  readonly part: number;
}

export function readGmsh(bytes: Uint8Array): Contents {
  const input = new GmshInput(bytes);
  const names: ByEntity<string> = [0, 1, 2, 3].map(() => new Map());
  const entities: ByEntity<Entity> = [0, 1, 2, 3].map(() => new Map());
  const elements = new GmshElements(input);
  const views = new Views(input);
  let nodes: Nodes | undefined;
  let hasElements = false;
  let links: FileLink[] = [];
  while (input.more()) {
    const heading = input.word("a section");
    if (!/^\$(?!End)\w+$/.test(heading)) throw input.unexpected("a section such as $Nodes", heading);
    const section = heading.slice(1);
    if (section === "PhysicalNames") readNames(input, names);
    else if (section === "Entities" || section === "PartitionedEntities") readEntities(input, entities, section);
    else if (section === "Nodes" || section === "ParametricNodes") {
      if (nodes) throw input.corrupt("there is a second $Nodes section. Open the file in Gmsh and save it again.");
      nodes = readNodes(input, section);
    } else if (section === "Elements") {
      if (!nodes) throw input.corrupt("$Elements comes before $Nodes.");
      if (input.version === 2) readElements2(input, nodes.labels, elements);
      else readElements4(input, nodes.labels, elements, entities);
      hasElements = true;
    } else if (section === "Periodic") {
      links = readPeriodic(input, (label) => nodes && positionOf(nodes, label));
    } else if (!views.read(section)) {
      input.skipPast(`$End${section}`);
      continue;
    }
    input.expect(`$End${section}`);
  }
  if (!nodes || !hasElements) throw input.cutOff(nodes ? "$Elements" : "$Nodes");
  const d = elements.lists.findLastIndex(({ length }) => length > 0);
  if (d < 2)
    throw noElements(" Once there are physical groups, Gmsh saves nothing else: add one for the surface or volume.");
  const findings = elements.finish(d);
  // The links of a side's rim follow from that of the side.
  const sides = links.filter(({ dimension }) => dimension === d - 1);
  const periods = sides.flatMap(({ translation }) => (translation ? [translation] : []));
  if (periods.length < sides.length || (sides.length === 0 && links.length > 0)) {
    findings.push(ignored("Periodic pairs are left out, except those of sides that a translation pairs."));
  }
  const list = elements.lists[d];
  const fields = views.fields(list, elements.labels[d], nodes.labels, nodes.points.length / 3);
  const stored = fields.get(ORDER_VIEW);
  const mesh = {
    elements: list,
    faces: elements.lists[d - 1],
    geometry: list.atPoints(nodes.points, 3),
    regionNames: names[d],
    faceNames: names[d - 1],
    orders: stored?.constant && stored.components === 1 ? stored.load().values : undefined,
    periods,
    findings,
  };
  return { mesh, fields };
}

function positionOf({ labels, points }: Nodes, label: number): Float64Array | undefined {
  const node = labels.indexOf(label);
  return node < 0 ? undefined : points.subarray(3 * node, 3 * node + 3);
}

function readNames(input: GmshInput, names: ByEntity<string>): void {
  for (let left = input.count("names", 6); left > 0; left--) {
    const dimension = input.integer("a group's dimension", 0, 3);
    const tag = input.integer("a group's tag", -(2 ** 31));
    names[dimension].set(Math.abs(tag), unquoted(input.restOfLine()));
  }
}

function readEntities(input: GmshInput, entities: ByEntity<Entity>, section: string): void {
  const ints = (things: string, each = 1): number[] =>
    Array.from({ length: each * input.amount(things, each) }, () => input.int(`one of the ${things}`));
  const partitioned = section === "PartitionedEntities";
  input.startData();
  if (partitioned) {
    input.size("the number of partitions");
    ints("ghost entities", 2);
  }
  const counts = entities.map(() => input.amount("entities", 5));
  counts.forEach((count, dimension) => {
    for (let i = 0; i < count; i++) {
      const tag = input.int("an entity's tag");
      let [parent, part] = [dimension, tag];
      if (partitioned) {
        parent = input.int("a parent's dimension");
        part = input.int("a parent's tag");
        ints("partitions");
      }
      input.skipDoubles("an entity's bounds", dimension === 0 ? 3 : 6);
      const groups = ints("physical tags");
      // The border between two partitions has the tags of the entity that it cuts, which are of another dimension.
      entities[dimension].set(tag, parent === dimension ? { physicals: groups, part } : { physicals: [], part: 0 });
      if (dimension > 0) ints("bounding entities");
    }
  });
}

function readNodes(input: GmshInput, section: string): Nodes {
  if (input.version === 4) input.startData();
  const blocks = input.version === 4 ? input.amount("node blocks", 4) : 0;
  const count = input.version === 4 ? input.amount("nodes", 4) : input.count("nodes", 8);
  checkLimit("nodes", count, MAX_FILE_NODES);
  const [given, points] = [new Float64Array(count), new Float64Array(3 * count)];
  const readPoint = (node: number): void => {
    for (let a = 0; a < 3; a++) points[3 * node + a] = input.checkFinite("a coordinate", input.double("a coordinate"));
  };
  if (input.version === 2) {
    input.startData();
    for (let node = 0; node < count; node++) {
      given[node] = input.size("a node's label");
      readPoint(node);
      if (section !== "ParametricNodes") continue;
      const dimension = input.int("an entity's dimension", 0, 3);
      input.int("an entity's tag");
      input.skipDoubles("a parameter", dimension % 3);
    }
  } else {
    readBlocks(input, "nodes", blocks, count, ({ dimension, kind }, from, to) => {
      for (let node = from; node < to; node++) given[node] = input.size("a node's label");
      for (let node = from; node < to; node++) {
        readPoint(node);
        input.skipDoubles("a parameter", kind ? dimension : 0);
      }
    });
  }
  const labels = new Labels(given);
  if (labels.repeated !== undefined)
    throw input.corrupt(`two of the nodes up to here have the label ${labels.repeated}.`);
  return { labels, points };
}

/** `kind` is the type of elements; for nodes it tells whether they have parameters. */
type BlockReader = (block: { dimension: number; entity: number; kind: number }, from: number, to: number) => void;

/** Reads a section of format 4.1, after its first two numbers. */
function readBlocks(input: GmshInput, things: string, blocks: number, count: number, read: BlockReader): void {
  input.size("the lowest label");
  input.size("the highest label");
  let done = 0;
  for (let block = 0; block < blocks; block++) {
    const dimension = input.int("an entity's dimension", 0, 3);
    const entity = input.int("an entity's tag");
    const kind = input.int("a block's type", 0);
    const size = input.checkInteger(
      `the number of ${things} in a block`,
      input.size("a block's size"),
      0,
      count - done,
    );
    read({ dimension, entity, kind }, done, (done += size));
  }
  if (done < count) throw input.corrupt(`${count} ${things} were announced, but the blocks hold ${done}.`);
}

function readElements4(input: GmshInput, nodes: Labels, elements: GmshElements, entities: ByEntity<Entity>): void {
  input.startData();
  const blocks = input.amount("element blocks", 4);
  readBlocks(input, "elements", blocks, input.amount("elements", 2), ({ dimension, entity, kind }, from, to) => {
    const layout = elements.layoutOf(kind);
    const { physicals, part } = entities[dimension].get(entity) ?? { physicals: [], part: entity };
    for (let i = from; i < to; i++) elements.read(input.size("an element's label"), layout, nodes, physicals, part);
  });
}

function readElements2(input: GmshInput, nodes: Labels, elements: GmshElements): void {
  const count = input.count("elements", 8);
  input.startData();
  const groups = [0];
  for (let done = 0; done < count;) {
    // Text has the type and the number of tags on each line; binary has them once before a run of elements.
    let label = input.binary ? 0 : input.size("an element's label");
    const layout = elements.layoutOf(input.int("an element's type"));
    const run = input.binary ? input.int("the number of elements in a block", 1, count - done) : 1;
    const tags = input.int("the number of an element's tags", 0);
    for (const end = done + run; done < end; done++) {
      if (input.binary) label = input.size("an element's label");
      groups[0] = tags > 0 ? input.int("a physical tag") : 0;
      const entity = tags > 1 ? input.int("an entity's tag") : groups[0];
      for (let i = 2; i < tags; i++) input.int("an element's tag");
      elements.read(label, layout, nodes, groups, entity);
    }
  }
}
