/** The entries of `layers`. */
import type { LayerRule } from "../../model/description";
import { Mistake } from "../problems";
import { builtin, optional, preset, required, type Builtin, type Type } from "./model";
import { groupName, SELECTOR_OR_NAMED } from "./selectors";
import { atLeast, convertEach, defineType, leavesOf, LENGTH, LONGEST, whole } from "./types";

const MOST_LAYERS = 200;

export const LAYER: Builtin = builtin({
  name: "layer",
  doc:
    "An entry of `layers`: thin elements that grow from some facets, as a boundary layer needs. " +
    "They are quads in 2D, prisms on tets and hexes on hexes, and are squeezed where there is no room.",
  returns: "layer",
  parameters: {
    where: required(SELECTOR_OR_NAMED, "The facets that they grow from."),
    first: required(LENGTH, "The height of the layer next to the facets.", { example: "0.001" }),
    count: required(whole(1, MOST_LAYERS), "How many layers there are.", { example: "8" }),
    growth: preset(atLeast(1), 1.2, "The ratio of each layer's height to that of the one before."),
    region: optional(
      groupName("regions", "inside"),
      "both sides",
      "On an interface, the region that they grow into: a name from `regions`, or `inside` or `outside`.",
    ),
  },
  make({ where, first, count, growth, region }, placed, { span, expected, tallied }) {
    if (first * growth ** (count - 1) > LONGEST) {
      const message = `The last of ${count} layers would be higher than 1e30. Use a smaller growth, such as 1.2.`;
      throw new Mistake("out-of-range", message, placed.growth.span ?? placed.first.span);
    }
    const rule: LayerRule = { span, selector: where, first, count, growth, ...(region && { region }) };
    return { type: "layer", rule, expected, parts: tallied };
  },
});

const ENTRY: Type<LayerRule> = defineType({
  text: "layer(where, first, count)",
  accepts: ["layer"],
  example: () => "layer(side(ymin), 0.001, 8)",
  convert({ value, expression }, site) {
    site.tally(value.parts, expression.span);
    for (const expectation of value.expected) site.expect(expectation);
    return value.rule;
  },
});

export const LAYERS: Type<readonly LayerRule[]> = defineType({
  text: "a list of layer(where, first, count)",
  accepts: ["list", "layer"],
  example: (dimension) => `[${ENTRY.example(dimension)}]`,
  convert: (argument, site) => convertEach(ENTRY, leavesOf(argument, site), site),
});
