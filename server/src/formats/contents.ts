/** What every reader makes of a file: its contents, not yet checked or converted. */
import type { Dimension } from "../fem/cells";
import { lattice } from "../fem/lattice";
import type { Finding } from "../geometry/source";
import type { ImageField } from "../mesh/field";
import type { Mesh } from "../mesh/mesh";
import type { Vector } from "../numerics/box";
import { constantLayout, inOrder, type Layout } from "./layout";
import { checkLimit, MAX_FILE_ELEMENTS, MAX_FILE_NODES } from "./limits";

export type Connectivity = Pick<Mesh, "dimension" | "vertexCount" | "cells" | "vertexStart" | "vertices">;

/** Values on elements. Element e has those that `ids` names from `start[e]` on, as `layouts[e]` lays them out. */
export interface ElementValues {
  readonly layouts: readonly Layout[];
  readonly start: ArrayLike<number>;
  readonly ids: ArrayLike<number>;
  /** `stride` components for each id. */
  readonly values: Float64Array;
  readonly stride: number;
}

/** The elements of one dimension, with their points. */
export class ElementList {
  readonly layouts: Layout[] = [];
  readonly start = [0];
  ids = new Int32Array(256);
  /** The number of each one's group; 0 for none. */
  readonly tags: number[] = [];
  /** The surface or volume that each was meshed in, where the file tells. */
  readonly parts: number[] = [];
  private known?: { connectivity: Connectivity; vertexOfPoint: Int32Array };

  constructor(readonly dimension: number) {}

  get length(): number {
    return this.layouts.length;
  }

  /** Adds an element whose points start at `points[from]`. */
  add(layout: Layout, points: ArrayLike<number>, from: number, tag: number, part = tag): void {
    const at = this.start[this.length];
    const end = at + layout.places.length;
    checkLimit("elements", this.length + 1, MAX_FILE_ELEMENTS);
    checkLimit("nodes", end, MAX_FILE_NODES);
    if (end > this.ids.length) {
      const larger = new Int32Array(2 * end);
      larger.set(this.ids);
      this.ids = larger;
    }
    for (let i = at; i < end; i++) this.ids[i] = points[from++];
    this.layouts.push(layout);
    this.start.push(end);
    this.tags.push(tag);
    this.parts.push(part);
  }

  corners(element: number): number[] {
    return this.layouts[element].corners.map((place) => this.ids[this.start[element] + place]);
  }

  /** Numbers the points that are vertices, in the points' own order. Other points get −1. */
  numbered(): { connectivity: Connectivity; vertexOfPoint: Int32Array } {
    if (this.known) return this.known;
    const vertexStart = new Int32Array(this.length + 1);
    this.layouts.forEach(({ corners }, e) => (vertexStart[e + 1] = vertexStart[e] + corners.length));
    const points = new Int32Array(vertexStart[this.length]);
    this.layouts.forEach(({ corners }, e) => {
      for (let v = 0; v < corners.length; v++) points[vertexStart[e] + v] = this.ids[this.start[e] + corners[v]];
    });
    const { numbers, ...vertices } = closeGaps(points);
    const cells = new Uint8Array(this.length).map((_, e) => this.layouts[e].cell.id);
    const connectivity = { dimension: this.dimension as Dimension, cells, vertexStart, ...vertices };
    return (this.known = { connectivity, vertexOfPoint: numbers });
  }

  /** Values that are given for each point. */
  atPoints(values: Float64Array, stride = 1): ElementValues {
    return { layouts: this.layouts, start: this.start, ids: this.ids, values, stride };
  }

  /** Values that are given for each of these elements. */
  constant(values: Float64Array): ElementValues {
    const ids = inOrder(this.length);
    return { layouts: this.layouts.map(({ cell }) => constantLayout(cell, 0)), start: ids, ids, values, stride: 1 };
  }
}

/** Numbers the vertices that are used from 0 on, keeping their order. */
export function closeGaps(used: Int32Array): { vertices: Int32Array; vertexCount: number; numbers: Int32Array } {
  const numbers = new Int32Array(used.reduce((size, vertex) => Math.max(size, vertex + 1), 0)).fill(-1);
  for (let i = 0; i < used.length; i++) numbers[used[i]] = 0;
  let vertexCount = 0;
  for (let v = 0; v < numbers.length; v++) if (numbers[v] === 0) numbers[v] = vertexCount++;
  return { vertices: used.map((vertex) => numbers[vertex]), vertexCount, numbers };
}

export interface FileMesh {
  readonly elements: ElementList;
  readonly faces: ElementList;
  readonly geometry: ElementValues;
  /** By tag. */
  readonly regionNames: ReadonlyMap<number, string>;
  readonly faceNames: ReadonlyMap<number, string>;
  /** The true order of each element, where the file has raised them all. */
  readonly orders?: ArrayLike<number>;
  /** The translations that are said to pair its sides. One may be given many times. */
  readonly periods?: readonly Vector[];
  readonly findings: readonly Finding[];
}

export interface FileField {
  readonly components: number;
  /** Whether it has one value for each element or voxel. */
  readonly constant: boolean;
  load(): ElementValues | ImageField;
}

export interface Contents {
  /** Absent for a voxel image. */
  readonly mesh?: FileMesh;
  readonly fields: ReadonlyMap<string, FileField>;
}

export interface NodalValues {
  readonly orders: Uint8Array;
  readonly start: Int32Array;
  readonly values: Float64Array;
}

/** The first `width` components of each element, at our own nodes. */
export function toNodal(
  { layouts, start: first, ids, values: source, stride }: ElementValues,
  width: number,
): NodalValues {
  const orders = new Uint8Array(layouts.length).map((_, e) => layouts[e].order);
  const start = new Int32Array(layouts.length + 1);
  let room = 0;
  layouts.forEach(({ cell, order, places }, e) => {
    start[e + 1] = start[e] + lattice(cell, order).count;
    checkLimit("nodes", start[e + 1], MAX_FILE_NODES);
    room = Math.max(room, places.length, start[e + 1] - start[e]);
  });
  const values = new Float64Array(width * start[layouts.length]);
  const scratch = new Float64Array(width * room);
  layouts.forEach(({ cell, order, places, corners, convert }, e) => {
    for (let i = 0; i < places.length; i++) {
      for (let a = 0; a < width; a++) scratch[width * places[i] + a] = source[stride * ids[first[e] + i] + a];
    }
    const nodal = convert ? convert(scratch, width) : scratch;
    for (let i = 0, at = width * start[e]; at < width * start[e + 1]; i++, at++) values[at] = nodal[i];
    // Vertices are copied, so that every element has them to the last bit.
    for (let v = 0; convert && v < corners.length; v++) {
      const at = width * (start[e] + lattice(cell, order).corners[v]);
      for (let a = 0; a < width; a++) values[at + a] = source[stride * ids[first[e] + corners[v]] + a];
    }
  });
  return { orders, start, values };
}
