import type { Vector } from "../../numerics/box";
import { Mistake } from "../problems";
import { isRoundAngle, warningOfDegrees } from "./angles";
import { further, preset, required, shapeBuiltin, Site, type Builtin, type Type } from "./model";
import * as types from "./types";

const { ANGLE, COORDINATE, DIRECTION, ORIGIN, PROFILE, SHAPE, SHAPES, VECTOR, WIDTH, Z_AXIS } = types;

/** Has three components in 2D as well, where it must lie along z. */
const TURNING_AXIS: Type<Vector> = {
  ...DIRECTION,
  text: "a vector of 3 numbers that is not zero",
  example: () => "[0, 0, 1]",
  convert(argument, site) {
    const { span } = argument.expression;
    const axis = DIRECTION.convert(argument, new Site("an axis of rotation", span, 3));
    if (axis[0] === 0 && axis[1] === 0) return [0, 0, Math.sign(axis[2])];
    if (site.dimension === 2) throw types.refusal("dimension-mismatch", "[0, 0, 1] or left out in 2D", argument);
    site.claim(3, argument.label, span);
    return axis;
  },
};

const FACTOR = types.numberWhere("a positive number", (value) => value >= 1e-30 && value <= 1e30, "2");
const FACTORS = types.either(
  "a positive number, or one for each axis",
  FACTOR,
  types.padded(types.perAxis(FACTOR, "", "2"), 1),
);

const shape = required(SHAPE, "The shape to start from.");
const count = required(types.whole(1), "How many there are, the first included.", { example: "4" });
const about = preset(VECTOR, ORIGIN, "The point that stays in place.", { text: "origin" });
const axis = preset(TURNING_AXIS, Z_AXIS, "The direction to turn around, in 3D.", { text: "[0, 0, 1]" });

function combination(name: "union" | "intersection" | "difference", doc: string): Builtin {
  return shapeBuiltin({
    name,
    doc,
    parameters: {
      a: required(SHAPES, "The first shape. A list stands for all of its shapes."),
      b: { ...required(SHAPES, "The second shape. After a list it may be left out."), unlessList: true },
      more: further(SHAPES, "Further shapes."),
      blend: preset(
        WIDTH,
        0,
        "Rounds the seams by a quadratic smooth minimum. At a square corner the fillet starts this far from it.",
        { example: "0.1" },
      ),
      fillet: preset(WIDTH, 0, "Rounds the seams by a rolling ball of this radius. Not with `blend`.", {
        example: "0.1",
      }),
    },
    make({ a, b = [], more, blend, fillet }, placed) {
      if (blend > 0 && fillet > 0)
        throw new Mistake("conflict", "Give either blend or fillet, not both.", placed.fillet.span);
      const shapes = [a, b, ...more].flat();
      if ((name === "difference" ? a : shapes).length > 0)
        return { kind: name, shapes, blend, ...(fillet > 0 && { fillet }) };
      throw new Mistake("out-of-range", `${name} needs at least one shape, but this list is empty.`, placed.a.span);
    },
  });
}

export const SWEEPS: readonly Builtin[] = [
  shapeBuiltin({
    name: "extrude",
    dimension: 3,
    doc: "A 2D shape, drawn out along z.",
    parameters: {
      shape: required(PROFILE, "The cross-section."),
      from: required(COORDINATE, "The z of the bottom."),
      to: required(COORDINATE, "The z of the top.", { example: "1" }),
    },
    make(values, { to }) {
      if (values.from < values.to) return { kind: "extrude", ...values };
      throw new Mistake("degenerate-shape", "to must be above from.", to.span);
    },
  }),
  shapeBuiltin({
    name: "revolve",
    dimension: 3,
    doc: "A 2D shape, turned around the z axis.",
    parameters: { shape: required(PROFILE, "The profile: its x is the radius, and its y becomes z.") },
    make: (values) => ({ kind: "revolve", ...values }),
  }),
];

export const OPERATIONS: readonly Builtin[] = [
  combination("union", "All that is in any of the shapes, as `a | b`."),
  combination("intersection", "All that is in every one of the shapes, as `a & b`."),
  combination("difference", "The first shape without the others, as `a - b`."),
  shapeBuiltin({
    name: "complement",
    doc: "All that is outside a shape.",
    parameters: { a: shape },
    make: ({ a }) => ({ kind: "complement", shape: a }),
  }),
  shapeBuiltin({
    name: "translate",
    doc: "A shape, moved.",
    parameters: { shape, by: required(VECTOR, "The displacement.") },
    make: (values) => ({ kind: "translate", ...values }),
  }),
  shapeBuiltin({
    name: "rotate",
    doc: "A shape, turned.",
    parameters: {
      shape,
      angle: required(warningOfDegrees(ANGLE, isRoundAngle), "Anticlockwise, seen from the tip of the axis."),
      about,
      axis,
    },
    make(values) {
      const downward = values.axis.every((component, a) => component === -Z_AXIS[a]);
      return { kind: "rotate", ...values, ...(downward && { angle: -values.angle, axis: Z_AXIS }) };
    },
  }),
  shapeBuiltin({
    name: "scale",
    doc: "A shape, enlarged or shrunk. With unequal factors, σ is multiplied by the least and is no longer a distance.",
    parameters: { shape, by: required(FACTORS, "The factor."), about },
    make: ({ by, ...values }, _, { dimension }) => ({
      kind: "scale",
      ...values,
      by: typeof by === "number" ? [by, by, dimension === 2 ? 1 : by] : by,
    }),
  }),
  shapeBuiltin({
    name: "mirror",
    doc: "The mirror image of a shape. Unite it with the shape to keep both.",
    parameters: {
      shape,
      point: required(VECTOR, "A point on the mirror."),
      normal: required(DIRECTION, "At right angles to the mirror."),
    },
    make: (values) => ({ kind: "mirror", ...values }),
  }),
  shapeBuiltin({
    name: "offset",
    doc: "A shape with its surface moved outward: σ − `by`. That is a true offset only where σ is a distance.",
    parameters: { shape, by: required(COORDINATE, "The distance. A negative one shrinks.", { example: "0.1" }) },
    make: (values) => ({ kind: "offset", ...values }),
  }),
  shapeBuiltin({
    name: "repeat",
    doc: "A row of copies.",
    parameters: { shape, count, step: required(DIRECTION, "From each copy to the next.") },
    make(values, _, site) {
      site.parts *= values.count;
      return { kind: "repeat", ...values };
    },
  }),
  shapeBuiltin({
    name: "ring",
    doc: "Copies spaced evenly around a full turn, as in a bolt circle.",
    parameters: { shape, count, about, axis },
    make(values, _, site) {
      site.parts *= values.count;
      return { kind: "ring", ...values };
    },
  }),
];
