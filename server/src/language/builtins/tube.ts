import { centrelineOf } from "../../geometry/curves/centreline";
import { Mistake } from "../problems";
import { checked, pointList } from "./curves";
import { required, shapeBuiltin } from "./model";
import { either, LENGTH, listOf } from "./types";

const RADII = either(
  "a positive number, or one for each point",
  LENGTH,
  listOf(LENGTH, "a list of positive numbers", 0),
);

export const TUBE = shapeBuiltin({
  name: "tube",
  dimension: 3,
  doc: "A round tube around the cubic spline through some points, with flat ends. A path that ends at its start makes a ring.",
  parameters: {
    path: required(pointList(2, "[[0, 0, 0], [3, 0, 1], [4, 0, 4]]"), "The points of the centreline, in order."),
    radius: required(RADII, "The radius, at right angles to the centreline. A spline joins a list of them.", {
      example: "0.5",
    }),
  },
  make({ path, radius }, placed, site) {
    const radii = typeof radius === "number" ? path.map(() => radius) : radius;
    if (radii.length !== path.length) {
      const message = `radius needs one number for each of the ${path.length} points, but it has ${radii.length}.`;
      throw new Mistake("vector-length", message, placed.radius.span);
    }
    const tube = { path, radii };
    checked(
      site,
      () => site.span,
      () => centrelineOf(tube).segments.length,
    );
    if (path.length > 2) return { kind: "tube", ...tube };
    return { kind: "cone", start: path[0], end: path[1], startRadius: radii[0], endRadius: radii[1] };
  },
});
