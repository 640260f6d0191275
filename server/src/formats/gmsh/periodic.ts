/** Reads and writes $Periodic, which links each entity on a periodic side to the one that it is a copy of. */
import type { Vector } from "../../numerics/box";
import { minus } from "../../numerics/vectors";
import type { GmshInput } from "./input";
import type { Link } from "./model";
import type { GmshOutput } from "./output";

/** The 4 × 4 matrix, by rows, of a translation. */
function affineOf([x, y, z]: Vector): number[] {
  return [1, 0, 0, x, 0, 1, 0, y, 0, 0, 1, z, 0, 0, 0, 1];
}

export function writePeriodic(links: readonly Link[], out: GmshOutput): void {
  if (links.length === 0) return;
  if (out.version === 2.2) {
    // This section is text in a binary file too.
    const texts = links.map(({ dimension, copy, master, period, nodes }) => {
      const pairs = Array.from(nodes, ([own, source]) => `${own + 1} ${source + 1}\n`);
      return `${dimension} ${copy} ${master}\nAffine ${affineOf(period).join(" ")}\n${nodes.size}\n${pairs.join("")}`;
    });
    return out.section("Periodic", `${links.length}\n${texts.join("")}`);
  }
  out.section("Periodic", "", () => {
    out.row([], [links.length]);
    for (const { dimension, copy, master, period, nodes } of links) {
      out.row([dimension, copy, master]);
      out.size(16);
      for (const entry of affineOf(period)) out.double(entry);
      out.endLine();
      out.row([], [nodes.size]);
      for (const [own, source] of nodes) out.row([], [own + 1, source + 1]);
    }
  });
}

export interface FileLink {
  readonly dimension: number;
  /** Absent where the link turns or mirrors, or does not tell how it moves. */
  readonly translation?: Vector;
}

function translationOf(affine: readonly number[]): Vector | undefined {
  const translation: Vector = [affine[3], affine[7], affine[11]];
  return affineOf(translation).every((entry, i) => Math.abs(entry - affine[i]) < 1e-12) ? translation : undefined;
}

/** `positionOf` gives nothing for a node that the file lacks: Gmsh also lists the pairs of entities that it does not save. */
export function readPeriodic(input: GmshInput, positionOf: (label: number) => Float64Array | undefined): FileLink[] {
  const asText = input.version === 2;
  const int = (what: string, least: number, most: number): number =>
    asText ? input.integer(what, least, most) : input.int(what, least, most);
  const amount = (things: string, numbers: number): number =>
    asText ? input.count(things, 2 * numbers) : input.amount(things, numbers);
  const label = (): number => (asText ? input.integer("a node's label") : input.size("a node's label"));
  const entry = (): number => (asText ? input.number("an entry of a matrix") : input.double("an entry of a matrix"));
  if (!asText) input.startData();
  return Array.from({ length: amount("periodic links", 4) }, () => {
    const dimension = int("an entity's dimension", 0, 3);
    for (const what of ["an entity's tag", "its master's tag"]) int(what, -(2 ** 31), 2 ** 31);
    const size = asText ? 16 * Number(input.accept("Affine")) : input.amount("entries of a matrix", 1);
    const affine = Array.from({ length: size }, entry);
    let step: Vector | undefined;
    for (let left = amount("pairs of nodes", 2); left > 0; left--) {
      const [own, source] = [positionOf(label()), positionOf(label())];
      step ??= own && source && minus(own, source);
    }
    return { dimension, translation: size === 16 ? translationOf(affine) : step };
  });
}
