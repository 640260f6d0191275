import type { Dimension, ElementName } from "../../fem/cells";
import type { Located } from "../../geometry/source";
import { elementsPerCell, type Pattern, PATTERNS } from "../../mesh/gridOptions";
import type { Box } from "../../numerics/box";
import { ELEMENT_LIMIT } from "../../recipes/options";
import { Mistake } from "../problems";
import type { GridSpec } from "../spec";
import { counted, listed } from "../wording";
import { MESH_FILES } from "./data";
import { type Builtin, builtin, optional, preset, required, type Type } from "./model";
import { checkCorners, FAR_CORNER } from "./primitives";
import { choice, either, fileName, LENGTH, perAxis, VECTOR, whole } from "./types";

const DIMENSIONS: Record<ElementName, Dimension> = { triangle: 2, quad: 2, tet: 3, hex: 3, prism: 3 };

const ELEMENT_WORD = choice<ElementName>({
  triangle: "Triangles, in 2D.",
  quad: "Quadrilaterals, in 2D.",
  tet: "Tetrahedra, in 3D.",
  hex: "Hexahedra, in 3D.",
  prism: "Prisms, in 3D, for a geometry that can be swept.",
});

const ELEMENT: Type<ElementName> = {
  ...ELEMENT_WORD,
  example: (dimension) => (dimension === 2 ? "triangle" : "tet"),
  convert(argument, site) {
    const element = ELEMENT_WORD.convert(argument, site);
    site.claim(DIMENSIONS[element], `a ${element}`, argument.expression.span);
    return element;
  },
};

const PATTERN = choice<Pattern>({
  equilateral: "Nearly equilateral triangles.",
  bcc: "Body-centred cubic tets, about 12 a cell.",
  diagonal: "2 triangles or 6 tets a cell.",
  crossed: "4 triangles or 24 tets a cell.",
});

const MOST_SLICES = 10_000;

const CELLS = either("a whole number, or one for each axis", whole(1), perAxis(whole(1), "", "16"));

export const MESHES: readonly Builtin[] = [
  builtin({
    name: "grid",
    doc: "A regular mesh of a box. With `min` and `max` it fills exactly that box.",
    returns: "mesh",
    parameters: {
      element: required(ELEMENT, "The type of element."),
      cells: optional(CELLS, "to suit the geometry", "The cells along each axis. Not with `size`.", { example: "16" }),
      size: optional(LENGTH, "to suit the geometry", "About the mean length of an edge.", { example: "0.1" }),
      min: optional(VECTOR, "the geometry's bounds, with a margin", "The lowest corner."),
      max: optional(FAR_CORNER, "the geometry's bounds, with a margin", "The highest corner."),
      pattern: optional(PATTERN, "equilateral or bcc", "How triangles or tets fill the cells."),
      slices: optional(
        whole(1, MOST_SLICES),
        "to suit the size",
        "For swept hexes and prisms: the least number of elements between two levels of the geometry.",
        { example: "3" },
      ),
    },
    make({ element, pattern }, placed, { span }) {
      const { size, min, max, slices } = placed;
      const dimension = DIMENSIONS[element];
      if (placed.cells && size) throw new Mistake("conflict", "Give either cells or size, not both.", size.span);
      if (min && max) checkCorners(min, max, dimension);
      if (placed.pattern) checkPattern(element, placed.pattern);
      if (slices && element !== "hex" && element !== "prism") {
        throw new Mistake(
          "conflict",
          `A ${element} grid takes no slices. Only hexes and prisms are swept.`,
          slices.span,
        );
      }
      const counts = placed.cells?.value;
      const cells = counts && {
        ...placed.cells,
        value: Array.isArray(counts) ? counts : Array(dimension).fill(counts),
      };
      const mesh: GridSpec = {
        kind: "grid",
        span,
        element,
        cells: cells || undefined,
        size,
        min,
        max,
        pattern,
        slices,
      };
      checkElementCount(mesh, min && max && { min: min.value, max: max.value });
      return { type: "mesh", mesh, dimension };
    },
  }),
  builtin({
    name: "file",
    doc: "Your own mesh, linear or curved. Triangles and quads may be mixed, and its groups are kept.",
    returns: "mesh",
    parameters: {
      path: required(fileName("old.msh", MESH_FILES), "The file, relative to the spec."),
      refine: preset(whole(0, 10), 0, "How often to split every element first.", { example: "1" }),
    },
    make: ({ path }, { refine }, { span }) => ({ type: "mesh", mesh: { kind: "file", span, file: path, refine } }),
  }),
];

function checkPattern(element: ElementName, pattern: Located<Pattern>): void {
  const allowed = PATTERNS[element];
  if (allowed.includes(pattern.value)) return;
  const message =
    allowed.length > 0
      ? `The pattern of a ${element} grid must be ${listed(allowed)}, but it is ${pattern.value}.`
      : `A ${element} grid takes no pattern. Only triangles and tets have one.`;
  throw new Mistake("conflict", message, pattern.span);
}

/** For a grid given by `size` the count is a lower bound, so that nothing is refused that would fit. */
function checkElementCount({ element, pattern, cells, size }: GridSpec, box: Box | undefined): void {
  let counts = cells?.value;
  if (size && box) {
    const widest = size.value * (PATTERNS[element].length > 0 ? 2 : 1);
    const sides = box.max.slice(0, DIMENSIONS[element]).map((high, axis) => high - box.min[axis]);
    counts = sides.map((side) => Math.max(1, Math.floor(side / widest)));
  }
  const count = counts?.reduce((product, n) => product * n, elementsPerCell(element, pattern)) ?? 0;
  if (count <= ELEMENT_LIMIT) return;
  const message = `This grid has at least ${counted(count)} elements, and the limit is ${counted(ELEMENT_LIMIT)}.`;
  const advice = `Use ${cells ? "fewer cells" : "a larger size"}; a tolerance refines only where it is needed.`;
  throw new Mistake("too-many-elements", `${message} ${advice}`, (cells ?? size)?.span);
}
