/** The affine maps that `translate`, `rotate`, `scale`, `mirror`, `repeat` and `ring` stand for. */
import type { Dimension } from "../fem/cells";
import { multiply } from "../numerics/dense";
import { type Box, type Vector, vectorOf } from "../numerics/box";
import type { ShapeNode } from "./description";
import { boxSupport, dot, minus, plus, supportBox, times, unit, ZERO } from "../numerics/vectors";

/** p ↦ matrix·(p − from) + to. Keeping both points avoids cancellation far from the origin. */
export interface Frame {
  readonly matrix: Float64Array;
  readonly inverse: Float64Array;
  readonly from: Vector;
  readonly to: Vector;
  /** No length grows by less than this factor. σ is multiplied by it, so that its slope never grows. */
  readonly gain: number;
  /** No length grows by more than this factor. */
  readonly stretch: number;
}

export type Placement = Extract<ShapeNode, { kind: "translate" | "rotate" | "scale" | "mirror" | "repeat" | "ring" }>;

/** One frame for each copy that the node makes. */
export function framesOf(node: Placement, dimension: Dimension): Frame[] {
  switch (node.kind) {
    case "translate":
      return [translation(node.by)];
    case "rotate":
      return [rotation(node.angle, node.about, node.axis)];
    case "scale":
      return [scaling(dimension === 3 ? node.by : [node.by[0], node.by[1], Math.abs(node.by[0])], node.about)];
    case "mirror": {
      const normal = unit(node.normal);
      return [isometry((i, j) => Number(i === j) - 2 * normal[i] * normal[j], node.point, node.point)];
    }
    case "repeat":
      return Array.from({ length: node.count }, (_, i) => translation(times(node.step, i)));
    case "ring":
      return Array.from({ length: node.count }, (_, i) =>
        rotation((2 * Math.PI * i) / node.count, node.about, node.axis),
      );
  }
}

function matrixOf(entry: (row: number, column: number) => number): Float64Array {
  const matrix = new Float64Array(9);
  for (let k = 0; k < 9; k++) matrix[k] = entry(Math.floor(k / 3), k % 3);
  return matrix;
}

function isometry(entry: (row: number, column: number) => number, from: Vector, to: Vector): Frame {
  // Quarter turns must keep the axes exactly, or a side at infinity would leak into the other axes.
  const exact = (i: number, j: number): number => (Math.abs(entry(i, j)) < 4 * Number.EPSILON ? 0 : entry(i, j));
  return { matrix: matrixOf(exact), inverse: matrixOf((i, j) => exact(j, i)), from, to, gain: 1, stretch: 1 };
}

function translation(by: Vector): Frame {
  return isometry((i, j) => Number(i === j), ZERO, by);
}

/** Rodrigues: R = cos·I + (1 − cos)·uuᵀ + sin·[u]×. */
function rotation(angle: number, about: Vector, axis: Vector): Frame {
  const u = unit(axis);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const cross = [0, -u[2], u[1], u[2], 0, -u[0], -u[1], u[0], 0];
  const entry = (i: number, j: number): number =>
    u[i] * u[j] + cos * (Number(i === j) - u[i] * u[j]) + sin * cross[3 * i + j];
  return isometry(entry, about, about);
}

function scaling(by: Vector, about: Vector): Frame {
  return {
    matrix: matrixOf((i, j) => (i === j ? by[i] : 0)),
    inverse: matrixOf((i, j) => (i === j ? 1 / by[i] : 0)),
    from: about,
    to: about,
    gain: Math.min(...by.map(Math.abs)),
    stretch: Math.max(...by.map(Math.abs)),
  };
}

export function compose(outer: Frame, inner: Frame): Frame {
  return {
    matrix: multiply(outer.matrix, inner.matrix, 3),
    inverse: multiply(inner.inverse, outer.inverse, 3),
    from: inner.from,
    to: carry(outer, inner.to),
    gain: outer.gain * inner.gain,
    stretch: outer.stretch * inner.stretch,
  };
}

export function inverted({ matrix, inverse, from, to, gain, stretch }: Frame): Frame {
  return { matrix: inverse, inverse: matrix, from: to, to: from, gain: 1 / stretch, stretch: 1 / gain };
}

export function carry({ matrix, from, to }: Frame, point: Vector): Vector {
  const [x, y, z] = minus(point, from);
  const turned = vectorOf((i) => matrix[3 * i] * x + matrix[3 * i + 1] * y + matrix[3 * i + 2] * z);
  return plus(turned, to);
}

export function transposedTimes(matrix: Float64Array, [x, y, z]: Vector): Vector {
  return vectorOf((j) => matrix[j] * x + matrix[3 + j] * y + matrix[6 + j] * z);
}

/** The largest direction·p over the image of a set, from the same function of the set. */
export function carrySupport(frame: Frame, support: (direction: Vector) => number, direction: Vector): number {
  const local = transposedTimes(frame.matrix, direction);
  return support(local) + (dot(direction, frame.to) - dot(local, frame.from));
}

export function carryBox(frame: Frame, box: Box, dimension: Dimension): Box {
  return supportBox((direction) => carrySupport(frame, (local) => boxSupport(box, local), direction), dimension);
}
