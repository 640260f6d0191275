/** The values that pick facets. */
import type { Dimension } from "../../fem/cells";
import type { Located } from "../../geometry/source";
import type { Selector } from "../../model/description";
import { Mistake } from "../problems";
import type { Value } from "../values";
import { builtin, required, type Builtin, type Site, type Type } from "./model";
import { choice, convertEach, defineType, leavesOf, refusal, SHAPE, VECTOR } from "./types";

/** A selector, or a list of them, which may hold such lists in turn. */
function selectorType(takesNamed: boolean): Type<Selector> {
  const type: Type<Selector> = defineType({
    text: "a selector such as side(xmin), or a list of selectors",
    accepts: ["selector", "list"],
    takesNamed,
    example: () => "side(xmin)",
    convert(argument, site): Selector {
      const { value, expression } = argument;
      if (value.type === "selector") {
        site.expect({ dimension: value.dimension, span: value.selector.span });
        site.tally(value.parts, expression.span);
        return value.selector;
      }
      const selectors = convertEach(type, leavesOf(argument, site), site);
      if (selectors.length === 0) throw refusal("out-of-range", "at least one selector", argument);
      return selectors.length === 1 ? selectors[0] : { kind: "any", selectors, span: expression.span };
    },
  });
  return type;
}

export const SELECTOR = selectorType(false);
export const SELECTOR_OR_NAMED = selectorType(true);

const sideHelp = (end: string, axis: string): string => `The side where ${axis} is ${end}.`;

/** A spec may well have a `let xmin` for its own use, which does not hide the word here. */
const SIDE = {
  ...choice({
    xmin: sideHelp("least", "x"),
    xmax: sideHelp("greatest", "x"),
    ymin: sideHelp("least", "y"),
    ymax: sideHelp("greatest", "y"),
    zmin: sideHelp("least", "z"),
    zmax: sideHelp("greatest", "z"),
  }),
  wordsFirst: true,
};

/** Its place is that of the string itself, also where it comes through a `let`. */
export function groupName(names: "regions" | "faces", example: string): Type<Located<string>> {
  return defineType({
    text: "a name in quotes",
    accepts: ["string"],
    names,
    example: () => `"${example}"`,
    convert(argument) {
      const { value, span } = argument.value;
      if (value === "") throw refusal("out-of-range", "a name", argument);
      return { value, span };
    },
  });
}

function made(selector: Selector, site: Site, dimension: Dimension | undefined = site.dimension): Value {
  return { type: "selector", selector, dimension, parts: site.parts + 1 };
}

function byShape(kind: "on" | "within", doc: string, meaning: string): Builtin {
  return builtin({
    name: kind,
    doc,
    returns: "selector",
    parameters: { shape: required(SHAPE, meaning) },
    make: ({ shape }, _, site) => made({ kind, shape, span: site.span }, site),
  });
}

export const SELECTORS: readonly Builtin[] = [
  builtin({
    name: "side",
    doc: "Picks the facets in one side of the meshed domain's bounding box.",
    returns: "selector",
    parameters: { side: required(SIDE, "Which side.") },
    make({ side }, _, site) {
      const axis = "xyz".indexOf(side[0]) as 0 | 1 | 2;
      const end = side.endsWith("min") ? "min" : "max";
      return made({ kind: "side", axis, end, span: site.span }, site, axis === 2 ? 3 : undefined);
    },
  }),
  byShape(
    "on",
    "Picks the facets on a shape's surface. A surface that is flush with it counts.",
    "The shape. It need not be a part of the geometry.",
  ),
  builtin({
    name: "at",
    doc: "Picks the whole connected face nearest a point: one smooth patch, or an STL's region between sharp edges.",
    returns: "selector",
    parameters: { point: required(VECTOR, "A point on the face, or near it.") },
    make: ({ point }, _, site) => made({ kind: "at", point, span: site.span }, site),
  }),
  byShape(
    "within",
    "Picks the part of the boundary and of interfaces that is inside a shape. The mesh gets vertices and edges along its rim.",
    "The shape that cuts the part out.",
  ),
  builtin({
    name: "between",
    doc: "Picks the interface of two regions.",
    returns: "selector",
    parameters: {
      a: required(groupName("regions", "inside"), "A name from `regions`, or `inside` or `outside`."),
      b: required(groupName("regions", "outside"), "The region on the other side."),
    },
    make({ a, b }, placed, site) {
      if (a.value !== b.value) return made({ kind: "between", regions: [a, b], span: site.span }, site);
      const message = `between needs two different regions, but both are "${a.value}".`;
      throw new Mistake("duplicate", message, placed.b.span);
    },
  }),
  builtin({
    name: "named",
    doc: "Picks the facets that end up in a group. It cannot stand in `boundaries`, which makes the groups.",
    returns: "selector",
    parameters: { name: required(groupName("faces", "wall"), "A name from `boundaries`, or that of a shape's `let`.") },
    make: ({ name }, _, site) => made({ kind: "named", name, span: site.span }, site),
  }),
];
