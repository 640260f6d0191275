/** Writes Gmsh's formats 4.1 and 2.2, text and binary. */
import { PRISM } from "../../fem/cells";
import { highestOrder, type Mesh } from "../../mesh/mesh";
import { stretchBox, stretchBoxOver } from "../../numerics/boxTree";
import type { FileGroups } from "../groups";
import type { Sink } from "../sink";
import { type Block, type Entity, type Model, modelOf } from "./model";
import { GmshOutput, type MshVersion } from "./output";
import { writePeriodic } from "./periodic";
import { ORDER_SECTION, ORDER_VIEW } from "./types";

export function writeGmsh(mesh: Mesh, groups: FileGroups, version: MshVersion, binary: boolean, sink: Sink): void {
  const model = modelOf(mesh, groups);
  const out = new GmshOutput(sink, version, binary);
  // The number 1 shows a reader the order of the bytes.
  out.section("MeshFormat", `${version} ${Number(binary)} 8\n`, binary ? () => out.int(1) : undefined);
  const names = [groups.faces, groups.regions].flatMap((own, k) =>
    own.map(({ tag, name }) => `${mesh.dimension - 1 + k} ${tag} "${name}"\n`),
  );
  out.section("PhysicalNames", `${names.length}\n${names.join("")}`);
  (version === 2.2 ? writeVersion2 : writeVersion4)(model, out);
  writePeriodic(model.links, out);
  writeOrders(model, out, highestOrder(mesh) > 2 && mesh.cells.includes(PRISM.id));
}

/** `apart` keeps the view from Gmsh, which takes one on prisms above order 2 for an error and stops reading. */
function writeOrders({ entities, elementCount }: Model, out: GmshOutput, apart: boolean): void {
  const orders = entities.flatMap(({ blocks }) => blocks).map(({ trueOrders }) => trueOrders);
  if (apart) {
    const lines = orders.map((own) => `${own.join("\n")}\n`);
    return out.section(ORDER_SECTION, `${elementCount}\n${lines.join("")}`);
  }
  // Faces have a value too, since some readers (meshio) want one for every element of the file.
  out.section("ElementData", `1\n"${ORDER_VIEW}"\n1\n0\n3\n0\n1\n${elementCount}\n`, () => {
    let label = 0;
    for (const own of orders) {
      if (!out.binary) out.sink.labelledLines({ count: own.length, firstLabel: label + 1, numbers: own });
      for (let e = 0; out.binary && e < own.length; e++) {
        out.int(label + 1 + e);
        out.double(own[e]);
      }
      label += own.length;
    }
  });
}

/** With a `firstLabel` above 0, each node follows its label. */
function writePositions(positions: Float64Array, firstLabel: number, out: GmshOutput): void {
  if (!out.binary) return out.sink.realLines(positions, 3, firstLabel);
  for (let at = 0; at < positions.length; at++) {
    if (firstLabel > 0 && at % 3 === 0) out.size(firstLabel + at / 3);
    out.double(positions[at]);
  }
}

/** Writes a line for each element, with `prefix` between its label and its nodes. Returns the last label. */
function writeElements({ size, nodes }: Block, label: number, prefix: readonly number[], out: GmshOutput): number {
  const count = nodes.length / size;
  if (!out.binary) out.sink.labelledLines({ count, firstLabel: label + 1, prefix, numbers: nodes, offset: 1 });
  for (let row = 0; out.binary && row < count; row++) {
    out.size(label + 1 + row);
    for (let i = 0; i < prefix.length; i++) out.int(prefix[i]);
    for (let i = 0; i < size; i++) out.size(nodes[size * row + i] + 1);
  }
  return label + count;
}

function writeVersion2({ entities, positions, elementCount }: Model, out: GmshOutput): void {
  out.section("Nodes", `${positions.length / 3}\n`, () => writePositions(positions, 1, out));
  out.section("Elements", `${elementCount}\n`, () => {
    let label = 0;
    for (const { tag, physical, blocks } of entities) {
      for (const block of blocks) {
        // Text has the type and the number of tags on each line; binary has them once before a run of elements.
        if (out.binary) out.row([block.type, block.trueOrders.length, 2]);
        label = writeElements(block, label, out.binary ? [physical, tag] : [block.type, 2, physical, tag], out);
      }
    }
  });
}

/** The least x, y and z of an entity's nodes, and then the greatest. */
function boundsOf({ blocks, firstNode, nodeCount }: Entity, positions: Float64Array): Float64Array {
  const bounds = new Float64Array(6).fill(Infinity).fill(-Infinity, 3);
  stretchBoxOver(bounds, 0, positions.subarray(3 * firstNode, 3 * (firstNode + nodeCount)), 3);
  for (const { nodes } of blocks) includeEarlier(bounds, nodes, firstNode, positions);
  return bounds;
}

function includeEarlier(bounds: Float64Array, nodes: Int32Array, firstNode: number, positions: Float64Array): void {
  for (let i = 0; i < nodes.length; i++)
    for (let a = 0; a < 3 && nodes[i] < firstNode; a++) stretchBox(bounds, 0, a, positions[3 * nodes[i] + a]);
}

function writeVersion4({ entities, positions, elementCount }: Model, out: GmshOutput): void {
  out.section("Entities", "", () => {
    const counts = [0, 1, 2, 3].map((d) => entities.filter(({ dimension }) => dimension === d).length);
    out.row([], counts);
    for (const entity of entities) {
      out.int(entity.tag);
      for (const bound of boundsOf(entity, positions)) out.double(bound);
      // One physical tag, and no bounding entities.
      out.size(1);
      out.row([entity.physical], [0]);
    }
  });
  out.section("Nodes", "", () => {
    out.row([], [entities.length, positions.length / 3, 1, positions.length / 3]);
    for (const { dimension, tag, firstNode, nodeCount } of entities) {
      out.row([dimension, tag, 0], [nodeCount]);
      if (!out.binary) out.sink.labelledLines({ count: nodeCount, firstLabel: firstNode + 1 });
      for (let k = 1; out.binary && k <= nodeCount; k++) out.size(firstNode + k);
      writePositions(positions.subarray(3 * firstNode, 3 * (firstNode + nodeCount)), 0, out);
    }
  });
  out.section("Elements", "", () => {
    out.row([], [entities.reduce((sum, { blocks }) => sum + blocks.length, 0), elementCount, 1, elementCount]);
    let label = 0;
    for (const { dimension, tag, blocks } of entities) {
      for (const block of blocks) {
        out.row([dimension, tag, block.type], [block.trueOrders.length]);
        label = writeElements(block, label, [], out);
      }
    }
  });
}
