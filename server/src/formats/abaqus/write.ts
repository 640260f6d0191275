/** Writes a mesh for an Abaqus or CalculiX deck to *INCLUDE. */
import { facetNodes } from "../../fem/lattice";
import { evenPoints } from "../../fem/points";
import { cellOf, type Face, highestOrder, type Mesh } from "../../mesh/mesh";
import { elementIsValid } from "../../mesh/quality";
import { invalidElements } from "../../verify/validity";
import { FormatError } from "../error";
import { type FileGroup, type FileGroups, splitByCell } from "../groups";
import { inOrder } from "../layout";
import { periodComments } from "../periodComments";
import { type NodeNumbers, nodePositions } from "../sharedNodes";
import { DECK_END, DECK_START } from "../signatures";
import type { Sink } from "../sink";
import { asSerendipity, followEdges } from "../solvers/serendipity";
import { uniformNumbers } from "../uniformNodes";
import { deckOrder, facetsOfSides, typeName } from "./types";

const [COMMA, NEWLINE, LETTER_S] = [44, 10, 83];
/** CalculiX reads no more of a number, and drops the rest without a word, an exponent too. */
const NUMBER_WIDTH = 20;
const ENTRIES_A_LINE = 16;

/** As many of a number's digits as fit. */
function fittedText(value: number): string {
  let text = String(value);
  for (let digits = 17; text.length > NUMBER_WIDTH; digits--) {
    const rounded = Number(value.toPrecision(digits));
    const [plain, scientific] = [String(rounded).replace(/^(-?)0\./, "$1."), rounded.toExponential()];
    text = plain.length <= scientific.length ? plain : scientific;
  }
  return text;
}

/** Throws unless each valid element is still valid as a solver rebuilds it from the file's nodes. */
function proveAsWritten(mesh: Mesh, { orders, nodeStart, ids }: NodeNumbers, positions: Float64Array): void {
  const d = mesh.dimension;
  const nodes = new Float64Array(d * ids.length);
  for (let i = 0; i < ids.length; i++) for (let a = 0; a < d; a++) nodes[d * i + a] = positions[d * ids[i] + a];
  for (let e = 0; e < orders.length; e++) {
    followEdges(cellOf(mesh, e), orders[e], nodes.subarray(d * nodeStart[e], d * nodeStart[e + 1]), d);
  }
  if (invalidElements({ ...mesh, orders, nodeStart, nodes }).some((e) => elementIsValid(mesh, e))) {
    const reason = `an element would be inverted by the ${NUMBER_WIDTH} characters that a coordinate has here. Move the geometry nearer to the origin.`;
    throw new FormatError("cannot-write", reason);
  }
}

/** The label of each node, or 0 for one within a face or an element, which the file does not have. */
function labelsOf(mesh: Mesh, order: number, { ids, nodeStart, count }: NodeNumbers): Int32Array {
  const labels = new Int32Array(count);
  for (let e = 0; e < mesh.cells.length; e++) {
    for (const node of deckOrder(cellOf(mesh, e), order)) labels[ids[nodeStart[e] + node]] = 1;
  }
  for (let id = 0, last = 0; id < count; id++) if (labels[id]) labels[id] = ++last;
  return labels;
}

function writeList(labels: ArrayLike<number>, out: Sink): void {
  for (let i = 0; i < labels.length; i++) {
    out.integer(labels[i], (i + 1) % ENTRIES_A_LINE === 0 || i + 1 === labels.length ? NEWLINE : COMMA);
  }
}

/** The mesh must be of order 2 at most and have the shape of serendipity elements, and the names must be words. */
export function writeAbaqus(mesh: Mesh, { regions, faces }: FileGroups, out: Sink): void {
  const d = mesh.dimension;
  const order = highestOrder(mesh);
  if (order > 2 || asSerendipity(mesh).shift > 0) {
    const reason =
      "its elements cannot hold this mesh's shape: they are of order 2 at most, with nodes on their edges.";
    throw new FormatError("cannot-write", reason);
  }
  const numbers = uniformNumbers(mesh, order);
  const { ids, nodeStart } = numbers;
  const labels = labelsOf(mesh, order, numbers);
  const positions = nodePositions(mesh, numbers, evenPoints, d);

  const tagLine = (kind: string, { name, tag }: FileGroup<unknown>): string => `** ${kind} ${tag}: ${name}\n`;
  out.text(`${DECK_START}\n`);
  for (const group of regions) out.text(tagLine("region", group));
  for (const group of faces) out.text(tagLine("face group", group));
  out.text(periodComments(mesh, "**"));
  out.text("*NODE, NSET=Nall\n");
  for (let id = 0; id < labels.length; id++) {
    if (labels[id] === 0) continue;
    let line = String(labels[id]);
    for (let at = d * id; at < d * id + d; at++) {
      const text = fittedText(positions[at]);
      positions[at] = Number(text);
      line += `,${text}`;
    }
    out.text(`${line}\n`);
  }
  proveAsWritten(mesh, numbers, positions);

  for (const [cell, members] of splitByCell(inOrder(mesh.cells.length), (e) => cellOf(mesh, e))) {
    const places = deckOrder(cell, order);
    out.text(`*ELEMENT, TYPE=${typeName(cell, order)}, ELSET=Eall\n`);
    for (const e of members) {
      out.integer(e + 1, COMMA);
      for (let i = 0; i < places.length; i++) {
        // A line that ends in a comma goes on in the next.
        if (i + 1 === ENTRIES_A_LINE) out.character(NEWLINE);
        out.integer(labels[ids[nodeStart[e] + places[i]]], COMMA);
      }
      out.endLine();
    }
  }
  for (const { name, members } of regions) {
    out.text(`*ELSET, ELSET=${name}\n`);
    writeList(
      Int32Array.from(members, (e) => e + 1),
      out,
    );
  }
  const labelsOn = ({ element, facet }: Face): number[] =>
    Array.from(facetNodes(cellOf(mesh, element), order, facet), (node) => labels[ids[nodeStart[element] + node]]);
  for (const { name, members } of faces) {
    out.text(`*NSET, NSET=${name}\n`);
    writeList(Int32Array.from(new Set(members.flatMap(labelsOn).filter(Boolean))).sort(), out);
    out.text(`*SURFACE, NAME=${name}, TYPE=ELEMENT\n`);
    for (const { element, facet } of members) {
      out.integer(element + 1, COMMA);
      out.character(LETTER_S);
      out.integer(facetsOfSides(cellOf(mesh, element), 0).indexOf(facet) + 1, NEWLINE);
    }
  }
  out.text(`${DECK_END}\n`);
}
