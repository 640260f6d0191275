/** The entries of `sizes`. */
import type { ShapeNode } from "../../geometry/description";
import type { Selector, SizeRule } from "../../model/description";
import type { Vector } from "../../numerics/box";
import { builtin, required, Site, type Argument, type Builtin, type Type } from "./model";
import { SELECTOR } from "./selectors";
import { convertEach, defineType, isVector, leavesOf, LENGTH, refusal, VECTOR } from "./types";

interface Places {
  readonly shapes: ShapeNode[];
  readonly selectors: Selector[];
  readonly points: Vector[];
}

const PLACES: Type<Places> = defineType({
  text: "a shape, a selector or a point, or a list of these",
  accepts: ["shape", "selector", "list", "origin"],
  items: ["number"],
  takesNamed: true,
  example: (dimension) => (dimension === 2 ? "[0, 0]" : "[0, 0, 0]"),
  convert(argument, site) {
    const items = leavesOf(argument, site, isVector);
    if (items.length === 0) throw refusal("out-of-range", "at least one shape, selector or point", argument);
    const places: Places = { shapes: [], selectors: [], points: [] };
    convertEach(placeIn(places), items, site);
    return places;
  },
});

/** Takes one place, and adds it to the others. */
function placeIn({ shapes, selectors, points }: Places): Type<unknown> {
  return {
    ...PLACES,
    convert(item: Argument, site) {
      const { value, expression } = item;
      const { span } = expression;
      if (value.type === "selector") return selectors.push(SELECTOR.convert(item, site));
      site.tally(value.type === "shape" ? value.parts : 1, span);
      if (value.type === "shape") {
        site.expect({ dimension: value.node.dimension, span });
        return shapes.push(value.node);
      }
      const own = new Site("", span);
      points.push(VECTOR.convert({ ...item, label: "A point" }, own));
      return site.expect({ dimension: own.dimension, span });
    },
  };
}

export const LOCAL: Builtin = builtin({
  name: "local",
  doc: "An entry of `sizes` that holds in one place. Away from it, sizes grow by `grading`.",
  returns: "size",
  parameters: {
    where: required(PLACES, "The place. A shape stands for its inside and its surface."),
    size: required(LENGTH, "About the length of an edge there.", { example: "0.01" }),
  },
  make({ where: { shapes, selectors, points }, size }, { where }, { span, expected, tallied }) {
    const rules: SizeRule[] = [
      ...shapes.map((shape) => ({ kind: "shape", shape, size, span }) as const),
      ...points.map((point) => ({ kind: "point", point, size, span }) as const),
    ];
    if (selectors.length > 0) {
      const selector: Selector = selectors.length === 1 ? selectors[0] : { kind: "any", selectors, span: where.span! };
      rules.push({ kind: "selector", selector, size, span });
    }
    return { type: "size", rules, expected, parts: tallied };
  },
});

const ENTRY: Type<readonly SizeRule[]> = defineType({
  text: "local(where, size), a formula of x, y and z, or a positive number",
  accepts: ["size", "formula", "number"],
  example: () => "0.1",
  convert(argument, site): readonly SizeRule[] {
    const { value } = argument;
    const { span } = argument.expression;
    site.tally(value.type === "number" ? 1 : value.parts, span);
    if (value.type === "size") {
      for (const expectation of value.expected) site.expect(expectation);
      return value.rules;
    }
    if (value.type === "number") {
      const size = LENGTH.convert({ ...argument, label: "A size" }, site);
      return [{ kind: "formula", formula: { kind: "constant", value: size }, span }];
    }
    if (value.usesT) throw refusal("wrong-type", "a formula of x, y and z", argument, " Only curve(...) takes t.");
    site.expect({ dimension: value.usesZ ? 3 : undefined, span });
    return [{ kind: "formula", formula: value.formula, span }];
  },
});

export const SIZES: Type<readonly SizeRule[]> = defineType({
  text: "a list of local(where, size) and of formulas of x, y and z",
  accepts: ["list", "size", "formula", "number"],
  example: (dimension) => `[local(${PLACES.example(dimension)}, 0.01)]`,
  convert: (argument, site) => convertEach(ENTRY, leavesOf(argument, site), site).flat(),
});
