/** Shapes bounded by curves, and the pieces of an outline. */
import { readAirfoil } from "../../formats/airfoil";
import { CurveFault } from "../../geometry/curves/fault";
import { loopOf } from "../../geometry/curves/loop";
import { nacaSection } from "../../geometry/curves/naca";
import type { Formula, OutlinePiece, Primitive } from "../../geometry/description";
import type { Located, Span } from "../../geometry/source";
import type { Vector } from "../../numerics/box";
import { LIST_LIMIT } from "../limits";
import { Mistake } from "../problems";
import { asFormula } from "../scalars";
import type { Value } from "../values";
import { counted } from "../wording";
import { builtin, preset, required, shapeBuiltin, type Builtin, type Site, type Type } from "./model";
import {
  convert,
  defineType,
  either,
  fileName,
  itemsOf,
  LENGTH,
  listOf,
  mapped,
  NUMBER,
  refusal,
  SCALAR,
  VECTOR,
  whole,
} from "./types";

/** Making and checking a segment of a curve takes about as long as this many list items. */
const SEGMENT_WORK = 20;

/** Keeps the text of each value, for a message about one of them. */
function located<T>(type: Type<T>): Type<Located<T>> {
  return {
    ...type,
    convert: (argument, site) => ({ value: type.convert(argument, site), span: argument.expression.span }),
  };
}

export function pointList(least: number, example: string): Type<Vector[]> {
  return {
    ...listOf(VECTOR, `a list of at least ${least} point${least > 1 ? "s" : ""}`, least),
    example: () => example,
  };
}

/** Runs the geometry's own checks, and puts a fault on the text. `segments` counts what was made. */
export function checked(site: Site, spanOf: (piece?: number) => Span | undefined, segments: () => number): void {
  try {
    const parts = segments();
    site.include({ parts, depth: 0 });
    site.checker!.charge(SEGMENT_WORK * parts, site.span);
  } catch (error) {
    throw error instanceof CurveFault
      ? new Mistake(error.code, error.message, spanOf(error.piece) ?? site.span)
      : error;
  }
}

function outlineOf(
  pieces: readonly OutlinePiece[],
  site: Site,
  spanOf: (piece?: number) => Span | undefined,
): Primitive {
  checked(site, spanOf, () => loopOf(pieces).reduce((count, { segments }) => count + segments.length, 0));
  return { kind: "outline", pieces };
}

const pieceValue = (piece: OutlinePiece): Value => ({ type: "piece", piece });

const PIECE = either(
  "a point, arc(...), smooth(...) or curve(...)",
  mapped(VECTOR, (to): OutlinePiece => ({ kind: "line", to })),
  defineType({ text: "", accepts: ["piece"], example: () => "", convert: ({ value }) => value.piece }),
);

const PIECES: Type<Located<OutlinePiece>[]> = {
  ...listOf(located(PIECE), "a list of points and pieces", 1),
  items: ["piece"],
  example: () => "[[0, 0], [2, 0], arc([1, 1], [0, 0])]",
};

const FORMULAS_IN_T = defineType({
  text: "two formulas in t, as in [cos(t), sin(t)]",
  accepts: ["list"],
  items: ["formula"],
  example: () => "[cos(t), sin(t)]",
  convert(argument, site): Formula[] {
    if (argument.value.items.length !== 2) throw refusal("vector-length", FORMULAS_IN_T.text, argument);
    const formulas = itemsOf(argument).map((item) => {
      const formula = asFormula(convert(SCALAR, item, site));
      if (!formula.usesSpace) return formula;
      throw new Mistake(
        "wrong-type",
        "The formulas of a curve depend on t alone, and not on x, y or z.",
        item.expression.span,
      );
    });
    if (formulas.some(({ usesT }) => usesT)) return formulas.map(({ formula }) => formula);
    throw refusal("constant-formula", FORMULAS_IN_T.text, argument, " If the spec has a t of its own, rename that.");
  },
}) as Type<Formula[]>;

export const NACA = /^naca[ _-]?(\d+)$/i;

function nacaPieces(digits: string, chord: number, span: Span | undefined): OutlinePiece[] {
  const [camber, place, thickness] = [Number(digits[0]) / 100, Number(digits[1]) / 10, Number(digits.slice(2)) / 100];
  const refuse = (reason: string): Mistake => new Mistake("out-of-range", reason, span);
  if (digits.length !== 4)
    throw refuse(`Only four-digit NACA sections are built in. For NACA ${digits}, give a .dat file.`);
  if (thickness === 0) throw refuse("The last two digits are the thickness, which must not be 00.");
  if (camber > 0 && place === 0)
    throw refuse("The second digit places the camber, in tenths of the chord, and must not be 0.");
  return nacaSection(camber, place, thickness, chord);
}

export const CURVED_SHAPES: readonly Builtin[] = [
  shapeBuiltin({
    name: "spline",
    dimension: 2,
    doc: "The inside of the closed cubic spline through some points.",
    parameters: {
      points: required(
        pointList(3, "[[0, 0], [2, 0], [2, 1], [0, 1]]"),
        "In order around the shape, in either winding.",
      ),
      corners: preset(
        listOf(located(whole(0)), "a list of indices", 0),
        [],
        "The points at which the curve has a corner, counted from 0.",
        { text: "[]" },
      ),
    },
    make({ points, corners }, placed, site) {
      const stray = corners.find(({ value }) => value >= points.length);
      if (stray) {
        const message = `There is no point ${stray.value}. The points are counted from 0 to ${points.length - 1}.`;
        throw new Mistake("out-of-range", message, stray.span);
      }
      const stops = [...new Set(corners.map(({ value }) => value))].sort((a, b) => a - b);
      const twice = [...points, ...points];
      const runs = stops.map((stop, i): OutlinePiece => ({
        kind: "smooth",
        points: twice.slice(stop, (stops[i + 1] ?? stops[0] + points.length) + 1),
      }));
      return outlineOf(stops.length > 0 ? runs : [{ kind: "ring", points }], site, () => placed.points.span);
    },
  }),
  shapeBuiltin({
    name: "airfoil",
    dimension: 2,
    doc: "An airfoil section, with its leading edge at the origin and its chord along x.",
    parameters: {
      source: required(
        fileName("wing.dat", [".dat", ".txt", ".csv"]),
        'A four-digit NACA section, such as `"naca2412"`, or a Selig or Lednicer file, whose points a spline joins.',
        { example: '"naca2412"' },
      ),
      chord: preset(LENGTH, 1, "The length of the chord."),
    },
    make({ source, chord }, _, site) {
      const digits = NACA.exec(source.value.trim())?.[1];
      if (digits) return outlineOf(nacaPieces(digits, chord, source.span), site, () => source.span);
      const points = site.checker!.include(source, readAirfoil).map(([x, y]): Vector => [chord * x, chord * y, 0]);
      if (points.length > LIST_LIMIT) {
        const message = `${source.value} has ${counted(points.length)} points, and the limit is ${counted(LIST_LIMIT)}.`;
        throw new Mistake("too-large", message, source.span);
      }
      return outlineOf([{ kind: "smooth", points }], site, () => source.span);
    },
  }),
  shapeBuiltin({
    name: "outline",
    dimension: 2,
    doc: "The inside of a closed outline of lines, arcs and curves. A line closes it where it does not end at its start.",
    parameters: { pieces: required(PIECES, "In order, in either winding. A point stands for a line to it.") },
    make: ({ pieces }, placed, site) =>
      outlineOf(
        pieces.map(({ value }) => value),
        site,
        (piece) => (piece === undefined ? placed.pieces : pieces[piece]).span,
      ),
  }),
];

export const OUTLINE_PIECES: readonly Builtin[] = [
  builtin({
    name: "arc",
    dimension: 2,
    returns: "piece",
    doc: "A circular arc from where the last piece ended.",
    parameters: {
      through: required(VECTOR, "Any point on the way.", { example: "[1, 1]" }),
      to: required(VECTOR, "The end."),
    },
    make: (values) => pieceValue({ kind: "arc", ...values }),
  }),
  builtin({
    name: "smooth",
    dimension: 2,
    returns: "piece",
    doc: "A cubic spline from where the last piece ended. As the first piece, it starts at its own first point.",
    parameters: {
      points: required(pointList(1, "[[2, 1], [1, 2], [0, 1]]"), "The points that it passes through, in order."),
    },
    make: ({ points }) => pieceValue({ kind: "smooth", points }),
  }),
  builtin({
    name: "curve",
    dimension: 2,
    returns: "piece",
    doc: "A curve given by formulas. A line leads to its start if the last piece ended elsewhere.",
    parameters: {
      point: required(FORMULAS_IN_T, "Its x and y."),
      from: required(NUMBER, "The t at its start."),
      to: required(NUMBER, "The t at its end.", { example: "pi" }),
    },
    make({ point: [x, y], from, to }, placed) {
      if (from === to) throw new Mistake("degenerate-shape", "to must differ from from.", placed.to.span);
      return pieceValue({ kind: "formula", x, y, from, to });
    },
  }),
];
