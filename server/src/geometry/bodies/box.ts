import { type Box, type Vector, vectorOf } from "../../numerics/box";
import { along, boxSupport, magnitude, norm } from "../../numerics/vectors";
import { Ball } from "../levelSets/ball";
import { BoxDistance } from "../levelSets/box";
import { Plane } from "../levelSets/plane";
import { revolve, Spindle } from "../levelSets/revolved";
import { type Body, distanceTo, type Setting } from "./body";
import { halfspaceBody } from "./primitives";
import { all, any, below, belowSeam, not, type Region } from "./region";

/** A rectangle or a box. A rounded one is its smaller core, offset. */
export function boxBody(box: Box, round: number, setting: Setting): Body {
  const { dimension, origin } = setting;
  const inset = (i: number): number => Math.min(round, (box.max[i] - box.min[i]) / 2);
  const core = { min: vectorOf((i) => box.min[i] + inset(i)), max: vectorOf((i) => box.max[i] - inset(i)) };
  const faces = (level: number): Plane[] =>
    [0, 1, 2].slice(0, dimension).flatMap((axis) => [-1, 1].map((sign) => sidePlane(box, axis, sign, level)));
  const roundOff = 4 * Number.EPSILON * magnitude(box);
  return {
    levelSet: new BoxDistance(core, round, dimension),
    ...distanceTo((direction) => boxSupport(core, direction) + round * norm(direction), setting),
    kink: -round,
    region: (level) =>
      round + level > roundOff
        ? roundedRegion(core, round + level, (axis, sign) => sidePlane(box, axis, sign, level), roundOff, setting)
        : all(faces(level).map((face) => below(face, origin))),
    split: (_, high) =>
      round + high > 0 ? undefined : { kind: "max", terms: faces(0).map((face) => halfspaceBody(face, setting)) },
  };
}

function sidePlane(box: Box, axis: number, sign: number, level: number): Plane {
  return new Plane(sign > 0 ? box.max : box.min, along(axis, sign), -level);
}

/**
 * The core's sides, as seams, cut space into cells before, beside and beyond it along each axis. The cell of a
 * face holds a plane, that of an edge a cylinder, and that of a corner a ball.
 */
function roundedRegion(
  core: Box,
  radius: number,
  face: (axis: number, sign: number) => Plane,
  roundOff: number,
  { dimension, origin }: Setting,
): Region {
  const axes = [0, 1, 2].slice(0, dimension);
  const seams = axes.map((axis) => [-1, 1].map((sign) => belowSeam(sidePlane(core, axis, sign, 0), origin)));
  const terms: Region[] = [];
  for (let cell = 0; cell < 3 ** dimension; cell++) {
    const signs = axes.map((axis) => (Math.floor(cell / 3 ** axis) % 3) - 1);
    const beside = axes.filter((axis) => signs[axis] === 0);
    const beyond = axes.filter((axis) => signs[axis] !== 0);
    if (beyond.length === 0 || beside.some((axis) => core.max[axis] - core.min[axis] <= roundOff)) continue;
    if (beyond.length === 1) {
      terms.push(below(face(beyond[0], signs[beyond[0]]), origin));
      continue;
    }
    const corner: Vector = vectorOf((axis) => (signs[axis] > 0 ? core.max[axis] : core.min[axis]));
    const surface =
      beside.length === 0
        ? new Ball(corner, radius, dimension)
        : revolve(new Plane([radius, 0, 0], [1, 0, 0]), new Spindle(corner, along(beside[0], 1)));
    const elsewhere = axes.flatMap((axis) =>
      signs[axis] === 0 ? seams[axis].map(not) : seams[axis][(signs[axis] + 1) / 2],
    );
    terms.push(any([...elsewhere, below(surface, origin)]));
  }
  return all(terms);
}
