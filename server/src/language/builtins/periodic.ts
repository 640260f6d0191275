/** The translations of `periodic`. */
import type { Located } from "../../geometry/source";
import type { Vector } from "../../numerics/box";
import { Mistake } from "../problems";
import { describeValue } from "../values";
import { Site, type Argument, type Type } from "./model";
import { convertEach, defineType, DIRECTION, isVector, leavesOf, refusal } from "./types";

/** A cell of a lattice touches at most 26 others, which come in opposite pairs. */
const MOST_TRANSLATIONS = 13;
/** Two translations are parallel where the sine of their angle is below this. */
const PARALLEL = 1e-9;

export const TRANSLATIONS: Type<readonly Located<Vector>[]> = defineType({
  text: "a list of vectors",
  accepts: ["list"],
  example: (dimension) => `[${DIRECTION.example(dimension)}]`,
  convert(argument, site) {
    const items = leavesOf(argument, site, isVector);
    if (items.length > MOST_TRANSLATIONS) {
      throw refusal("out-of-range", `a list of at most ${MOST_TRANSLATIONS} vectors`, argument);
    }
    const labelled = items.map((item) => ({ ...item, label: "A translation" }));
    return convertEach(translationAfter([]), labelled, site);
  },
});

/** Takes one translation, holds it against the earlier ones, and adds it to them. */
function translationAfter(earlier: { vector: Vector; item: Argument }[]): Type<Located<Vector>> {
  return {
    ...DIRECTION,
    convert(item, site) {
      const { span } = item.expression;
      const own = new Site("", span);
      const vector = DIRECTION.convert(item, own);
      site.expect({ dimension: own.dimension, span });
      const other = earlier.find((each) => sine(each.vector, vector) < PARALLEL);
      if (!other) {
        earlier.push({ vector, item });
        return { value: vector, span };
      }
      const [a, b] = [item, other.item].map(({ value }) => describeValue(value));
      if (Math.abs(Math.hypot(...vector) / Math.hypot(...other.vector) - 1) < PARALLEL) {
        throw new Mistake("duplicate", `${a} pairs the same sides as ${b}. Keep one.`, span);
      }
      throw new Mistake("conflict", `${a} is parallel to ${b}, and a cell has one period in a direction.`, span);
    },
  };
}

function sine(a: Vector, b: Vector): number {
  const across = Math.hypot(a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]);
  return across / (Math.hypot(...a) * Math.hypot(...b));
}
