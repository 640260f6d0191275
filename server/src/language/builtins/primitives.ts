import type { Dimension } from "../../fem/cells";
import type { Located } from "../../geometry/source";
import type { Vector } from "../../numerics/box";
import { Mistake } from "../problems";
import { shown } from "../wording";
import { preset, required, shapeBuiltin, type Builtin, type Parameter } from "./model";
import { OUTLINE } from "./polygon";
import { DIRECTION, FORMULA, LENGTH, ORIGIN, padded, perAxis, POSITIVE, VECTOR, WIDTH, Z_AXIS } from "./types";

/** A vector whose example differs from the origin's on every axis. */
export const FAR_CORNER = { ...VECTOR, example: (dimension: Dimension) => (dimension === 2 ? "[1, 1]" : "[1, 1, 1]") };

const center = preset(VECTOR, ORIGIN, "The centre.", { text: "origin" });

export function checkCorners(min: Located<Vector>, max: Located<Vector>, dimension: Dimension): void {
  for (let axis = 0; axis < dimension; axis++) {
    if (min.value[axis] < max.value[axis]) continue;
    const found = `along ${"xyz"[axis]} min is ${shown(min.value[axis])} and max is ${shown(max.value[axis])}`;
    throw new Mistake("degenerate-shape", `max must be above min on every axis, but ${found}.`, max.span);
  }
}

function ends(what: string): Record<"start" | "end", Parameter<Vector>> {
  return {
    start: required(VECTOR, `The middle of one ${what}.`),
    end: required(FAR_CORNER, "The middle of the other."),
  };
}

function checkEnds({ start, end }: Record<"start" | "end", Located<Vector>>): void {
  if (start.value.some((component, axis) => component !== end.value[axis])) return;
  throw new Mistake("degenerate-shape", "start and end must be different points.", end.span);
}

function checkTaper(first: Located<number>, second: Located<number>, what: string): void {
  if (first.value > 0 || second.value > 0) return;
  throw new Mistake("degenerate-shape", `One of start_${what} and end_${what} must be positive.`, second.span);
}

function ball(name: string, dimension: Dimension, doc: string): Builtin {
  return shapeBuiltin({
    name,
    dimension,
    doc,
    parameters: { center, radius: required(LENGTH, "The radius.") },
    make: (values) => ({ kind: "ball", ...values }),
  });
}

function ellipsoid(name: string, dimension: Dimension): Builtin {
  const radii = padded(perAxis(LENGTH, "a vector of positive numbers", "1"));
  return shapeBuiltin({
    name,
    dimension,
    doc: `An ${name} along the axes.`,
    parameters: { center, radii: required(radii, "The half-axes.") },
    make: (values) => ({ kind: "ellipsoid", ...values }),
  });
}

function box(name: string, dimension: Dimension): Builtin {
  return shapeBuiltin({
    name,
    dimension,
    doc: `A ${name} along the axes, between two corners.`,
    parameters: {
      min: required(VECTOR, "The lowest corner."),
      max: required(FAR_CORNER, "The highest corner."),
      round: preset(WIDTH, 0, "The radius of the corners, up to half the shortest side."),
    },
    make({ min, max, round }, placed) {
      checkCorners(placed.min, placed.max, dimension);
      const most = Math.min(...max.slice(0, dimension).map((high, axis) => high - min[axis])) / 2;
      if (round > most * (1 + 1e-9)) {
        const message = `round must be at most half the shortest side, ${shown(most)}, but it is ${shown(round)}.`;
        throw new Mistake("out-of-range", message, placed.round.span);
      }
      return { kind: "box", min, max, round: Math.min(round, most) };
    },
  });
}

function halfspace(name: string, dimension: Dimension, boundary: string): Builtin {
  return shapeBuiltin({
    name,
    dimension,
    doc: `All on one side of a ${boundary}.`,
    parameters: {
      point: required(VECTOR, `A point on the ${boundary}.`),
      normal: required(DIRECTION, "Points out of the shape."),
    },
    make: (values) => ({ kind: "halfspace", ...values }),
  });
}

export const PLANE_SHAPES: readonly Builtin[] = [
  ball("circle", 2, "A disc."),
  ellipsoid("ellipse", 2),
  box("rectangle", 2),
  shapeBuiltin({
    name: "polygon",
    dimension: 2,
    doc: "A polygon whose edges do not cross.",
    parameters: { points: required(OUTLINE, "The corners, in either winding.") },
    make: (values) => ({ kind: "polygon", ...values }),
  }),
  shapeBuiltin({
    name: "trapezium",
    dimension: 2,
    doc: "A trapezium, symmetric about the segment from `start` to `end`.",
    parameters: {
      ...ends("parallel side"),
      start_width: required(WIDTH, "The full width at `start`.", { example: "1" }),
      end_width: required(WIDTH, "The full width at `end`.", { example: "0.5" }),
    },
    make({ start, end, start_width, end_width }, placed) {
      checkEnds(placed);
      checkTaper(placed.start_width, placed.end_width, "width");
      return { kind: "trapezium", start, end, startWidth: start_width, endWidth: end_width };
    },
  }),
  halfspace("halfplane", 2, "line"),
  shapeBuiltin({
    name: "parabola",
    dimension: 2,
    doc: "The inside of a parabola: where (distance along the axis) > k·(distance across)².",
    parameters: {
      vertex: required(VECTOR, "The tip."),
      axis: required(DIRECTION, "The direction in which it opens."),
      k: required(POSITIVE, "The larger, the narrower."),
    },
    make: (values) => ({ kind: "parabola", ...values }),
  }),
];

export const SOLID_SHAPES: readonly Builtin[] = [
  ball("sphere", 3, "A ball."),
  ellipsoid("ellipsoid", 3),
  box("box", 3),
  shapeBuiltin({
    name: "cylinder",
    dimension: 3,
    doc: "A cylinder with flat ends.",
    parameters: { ...ends("end"), radius: required(LENGTH, "The radius.") },
    make({ start, end, radius }, placed) {
      checkEnds(placed);
      return { kind: "cone", start, end, startRadius: radius, endRadius: radius };
    },
  }),
  shapeBuiltin({
    name: "cone",
    dimension: 3,
    doc: "A cone with flat ends. A radius of 0 makes a tip.",
    parameters: {
      ...ends("end"),
      start_radius: required(WIDTH, "The radius at `start`.", { example: "1" }),
      end_radius: required(WIDTH, "The radius at `end`.", { example: "0.5" }),
    },
    make({ start, end, start_radius, end_radius }, placed) {
      checkEnds(placed);
      checkTaper(placed.start_radius, placed.end_radius, "radius");
      return { kind: "cone", start, end, startRadius: start_radius, endRadius: end_radius };
    },
  }),
  halfspace("halfspace", 3, "plane"),
  shapeBuiltin({
    name: "torus",
    dimension: 3,
    doc: "A ring with a round cross-section.",
    parameters: {
      center,
      major: required(LENGTH, "The distance from the centre to the middle of the tube.", { example: "2" }),
      minor: required(LENGTH, "The radius of the tube, below `major`.", { example: "0.5" }),
      axis: preset(DIRECTION, Z_AXIS, "The direction through the hole.", { text: "[0, 0, 1]" }),
    },
    make(values, { minor }) {
      if (values.minor < values.major) return { kind: "torus", ...values };
      const message = `minor must be below major, ${shown(values.major)}, but it is ${shown(minor.value)}.`;
      throw new Mistake("out-of-range", `${message} For a ring with no hole, revolve a circle.`, minor.span);
    },
  }),
];

export const IMPLICIT = shapeBuiltin({
  name: "implicit",
  doc: "Where a formula is negative. σ is the formula as written, so the fit error is in its units.",
  parameters: { expr: required(FORMULA, "Negative inside and positive outside.", { symbol: "σ" }) },
  make: ({ expr }) => ({ kind: "implicit", formula: expr }),
});
