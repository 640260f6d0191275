/** The kinds of value that parameters take. */
import type { Formula, ShapeNode } from "../../geometry/description";
import type { Located } from "../../geometry/source";
import type { Vector } from "../../numerics/box";
import { Mistake, replaceWith, type Fix } from "../problems";
import { describeValue, type Scalar, type Value, type ValueOf, type ValueType } from "../values";
import { didYouMean, listed, nearest } from "../wording";
import type { Argument, Site, Type } from "./model";

/** Beyond these, the powers of a length that a solve needs leave the range of floating point. */
const SHORTEST = 1e-30;
export const LONGEST = 1e30;

export function defineType<K extends ValueType, T>(
  type: Omit<Type<T>, "accepts" | "convert"> & { accepts: K[]; convert(argument: Argument<ValueOf<K>>, site: Site): T },
): Type<T> {
  return type;
}

/** "radius must be a positive number, but it is -1." */
export function refusal(code: string, text: string, argument: Argument, advice = "", fix?: Fix): Mistake {
  const { value, expression, label } = argument;
  const found = describeValue(value);
  const subject = expression.kind === "name" && expression.text !== found ? expression.text : "it";
  return new Mistake(code, `${label} must be ${text}, but ${subject} is ${found}.${advice}`, expression.span, fix);
}

export const isSide = (word: string): boolean => /^[xyz]m(in|ax)$/.test(word);

export function convert<T>(type: Type<T>, argument: Argument, site: Site): T {
  const { value, expression } = argument;
  if (type.accepts.includes(value.type)) return type.convert(argument, site);
  const refuse = (advice?: string, fix?: Fix): Mistake => refusal("wrong-type", type.text, argument, advice, fix);
  const { start, end } = expression.span;
  if (value.type === "string" && expression.kind === "string" && Object.hasOwn(type.words ?? {}, value.value)) {
    throw refuse(" Leave out the quotes.", replaceWith(expression.span, value.value));
  }
  if (expression.kind === "name" && value.type !== "word" && Object.hasOwn(type.words ?? {}, expression.text)) {
    throw refuse(` The let of that name hides the word ${expression.text}: rename it.`);
  }
  const wrap = (name: string, effect: string): Mistake => {
    const edits = [
      { span: { start, end: start }, text: `${name}(` },
      { span: { start: end, end }, text: ")" },
    ];
    // An item of a list that is not written out has no text of its own to wrap.
    const fix = expression.kind === "missing" ? undefined : { title: `Wrap in ${name}(...)`, edits };
    return refuse(` ${name}(...) ${effect}.`, fix);
  };
  if (value.type === "formula" && type.accepts.includes("shape"))
    throw wrap("implicit", "turns a formula into a shape");
  if (type.accepts.includes("selector")) {
    if (value.type === "shape") throw wrap("on", "picks the facets on a shape");
    if (value.type === "word" && isSide(value.word)) throw wrap("side", "picks the facets in a side");
    if (value.type === "string" && type.takesNamed) throw wrap("named", "picks the facets of a group");
  }
  if (value.type === "piece") throw refuse(" A piece belongs in the list of outline([...]).");
  if (value.type === "string" && type.accepts.some((accepted) => accepted === "shape" || accepted === "mesh")) {
    throw refuse(
      ` To read a file, write ${type.accepts.includes("mesh") ? "file" : "solid"}(${describeValue(value)}).`,
    );
  }
  throw refuse();
}

/** Each item with its own text where the list is written out, else with the text of the whole. */
export function itemsOf({ value, expression, label }: Argument<ValueOf<"list">>): Argument[] {
  const written = expression.kind === "list" ? expression.items : [];
  const each = `Each item of ${label.replace("Each item of ", "")}`;
  const whole = { kind: "missing", span: expression.span } as const;
  return value.items.map((item, i) => ({ value: item, expression: written[i] ?? whole, label: each }));
}

/** The value itself, or else the items of a list and of the lists in it. A list that `isWhole` is not opened. */
export function leavesOf(argument: Argument, site: Site, isWhole?: (list: Value) => boolean): Argument[] {
  const leaves: Argument[] = [];
  const waiting = [argument];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const { value } = next;
    if (value.type === "list" && !isWhole?.(value)) {
      site.checker?.charge(value.items.length, next.expression.span);
      waiting.push(...itemsOf({ ...next, value }).reverse());
    } else leaves.push(next);
  }
  return leaves;
}

/** Tells a vector from a list of other things. */
export const isVector = (value: Value): boolean =>
  value.type === "origin" || (value.type === "list" && value.items.at(0)?.type === "number");

/** Each faulty item that is written out gets a diagnostic. */
export function convertEach<T>(type: Type<T>, given: readonly Argument[], site: Site): T[] {
  const mistakes: Mistake[] = [];
  const items: T[] = [];
  for (const item of given) {
    try {
      items.push(convert(type, item, site));
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      mistakes.push(error);
      if (item.expression.kind === "missing" || error.code === "too-large") break;
    }
  }
  if (mistakes.length === 0) return items;
  mistakes[0].others.push(...mistakes.slice(1));
  throw mistakes[0];
}

export function numberWhere(text: string, holds: (value: number) => boolean, example: string): Type<number> {
  return defineType({
    text,
    accepts: ["number"],
    example: () => example,
    convert(argument) {
      if (!holds(argument.value.value)) throw refusal("out-of-range", text, argument);
      return argument.value.value;
    },
  });
}

export const NUMBER = numberWhere("a number", () => true, "0");
export const POSITIVE = numberWhere("a positive number", (value) => value > 0, "1");
export const NOT_NEGATIVE = atLeast(0);
export const ANGLE = numberWhere("an angle, in radians or as in 30deg", () => true, "45deg");

export function atLeast(least: number): Type<number> {
  return numberWhere(`a number, ${least} or more`, (value) => value >= least, String(least));
}

export function between(least: number, most: number): Type<number> {
  const holds = (value: number): boolean => value >= least && value <= most;
  return numberWhere(`a number from ${least} to ${most}`, holds, String((least + most) / 2));
}

/** Allows for rounding, as in 0.3 / 0.1. */
export function whole(least: number, most = Infinity): Type<number> {
  const text = most === Infinity ? `a whole number, ${least} or more` : `a whole number from ${least} to ${most}`;
  const holds = (value: number, rounded = Math.round(value)): boolean =>
    Math.abs(value - rounded) <= 1e-12 * Math.abs(rounded) && rounded >= least && rounded <= most;
  return mapped(numberWhere(text, holds, String(Math.max(least, 1))), Math.round);
}

export function mapped<T, U>(type: Type<T>, map: (value: T) => U): Type<U> {
  return { ...type, convert: (argument, site) => map(type.convert(argument, site)) };
}

function inModelUnits(type: Type<number>, least: number): Type<number> {
  return {
    ...type,
    convert(argument, site) {
      const value = type.convert(argument, site);
      if (Math.abs(value) >= least && Math.abs(value) <= LONGEST) return value;
      const text = Math.abs(value) < least ? `at least ${SHORTEST}` : "at most 1e30 in size";
      throw refusal("out-of-range", text, argument, " Choose other units.");
    },
  };
}

export const COORDINATE = inModelUnits(NUMBER, 0);
export const LENGTH = inModelUnits(POSITIVE, SHORTEST);
export const WIDTH = inModelUnits(NOT_NEGATIVE, 0);

/** A list with one item for each axis. */
export function perAxis(item: Type<number>, text: string, example: string): Type<number[]> {
  return defineType({
    text,
    accepts: ["list"],
    example: (dimension) => `[${Array(dimension).fill(example).join(", ")}]`,
    convert(argument, site) {
      const { length } = argument.value.items;
      if (site.dimension ? length !== site.dimension : length !== 2 && length !== 3) {
        const wanted = site.dimension ? `${site.dimension} numbers, since ${site.reason}` : "2 or 3 numbers";
        const message = `${argument.label} needs ${wanted}, but it has ${length}.`;
        throw new Mistake("vector-length", message, argument.expression.span);
      }
      const components = convertEach(item, itemsOf(argument), site);
      site.claim(length as 2 | 3, argument.label, argument.expression.span);
      return components;
    },
  });
}

export function padded(type: Type<number[]>, third = 0): Type<Vector> {
  return mapped(type, ([x, y, z = third]) => [x, y, z]);
}

export const ORIGIN: Vector = [0, 0, 0];
export const Z_AXIS: Vector = [0, 0, 1];

const ZERO = defineType({ text: "", accepts: ["origin"], example: () => "origin", convert: () => ORIGIN });

export const VECTOR = either("a vector", padded(perAxis(COORDINATE, "a vector", "0")), ZERO);

export const DIRECTION: Type<Vector> = {
  ...VECTOR,
  text: "a vector that is not zero",
  example: (dimension) => (dimension === 2 ? "[1, 0]" : "[1, 0, 0]"),
  convert(argument, site) {
    const direction = VECTOR.convert(argument, site);
    if (Math.hypot(...direction) < SHORTEST) throw refusal("out-of-range", DIRECTION.text, argument);
    return direction;
  },
};

export function listOf<T>(item: Type<T>, text: string, least: number): Type<T[]> {
  return defineType({
    text,
    accepts: ["list"],
    extensions: item.extensions,
    example: (dimension) => `[${item.example(dimension)}]`,
    convert(argument, site) {
      if (argument.value.items.length < least) throw refusal("out-of-range", text, argument);
      return convertEach(item, itemsOf(argument), site);
    },
  });
}

/** Takes what any of the types takes. The first gives the example. */
export function either<const T extends readonly Type<unknown>[]>(
  text: string,
  ...types: T
): Type<ReturnType<T[number]["convert"]>> {
  const words = types.find((type) => type.words)?.words;
  return {
    ...types[0],
    text,
    words,
    accepts: types.flatMap((type) => type.accepts),
    convert(argument, site) {
      if (argument.value.type === "word") checkWord(words ?? {}, text, argument, argument.value.word);
      const type = types.find(({ accepts }) => accepts.includes(argument.value.type))!;
      return type.convert(argument, site) as ReturnType<T[number]["convert"]>;
    },
  };
}

function checkWord(words: Readonly<Record<string, string>>, text: string, argument: Argument, word: string): void {
  if (Object.hasOwn(words, word)) return;
  const guess = nearest(word, Object.keys(words));
  const fix = guess === undefined ? undefined : replaceWith(argument.expression.span, guess);
  throw refusal("unknown-choice", text, argument, didYouMean(guess), fix);
}

export function choice<W extends string>(words: Readonly<Record<W, string>>): Type<W> {
  const text = listed(Object.keys(words));
  return defineType({
    text,
    words,
    accepts: ["word"],
    example: () => Object.keys(words)[0],
    convert(argument) {
      checkWord(words, text, argument, argument.value.word);
      return argument.value.word as W;
    },
  });
}

export const BOOLEAN = defineType({
  text: "true or false",
  accepts: ["boolean"],
  example: () => "true",
  convert: ({ value }) => value.value,
});

export const TEXT = defineType({
  text: "a name in quotes",
  accepts: ["string"],
  example: () => '"name"',
  convert: ({ value, expression }): Located<string> => ({ value: value.value, span: expression.span }),
});

/** Every system takes forward slashes, so a spec written on Windows runs anywhere. */
export function portablePath(path: string): string {
  return path.replaceAll("\\", "/");
}

export function hasExtension(path: string, extensions: readonly string[]): boolean {
  return extensions.some((extension) => path.toLowerCase().endsWith(extension));
}

export function fileName(example: string, extensions: readonly string[]): Type<Located<string>> {
  const text = `a file name in quotes (${extensions.join(", ")})`;
  return defineType({
    text,
    extensions,
    accepts: ["string"],
    example: () => `"${example}"`,
    convert(argument) {
      const path = portablePath(argument.value.value);
      if (/(^|\/)\s*$/.test(path) || path.includes("\0")) throw refusal("bad-file-name", text, argument);
      return { value: path, span: argument.expression.span };
    },
  });
}

export const SCALAR = defineType({
  text: "a number or a formula",
  accepts: ["number", "formula"],
  example: () => "1",
  convert: ({ value }): Scalar => value,
});

export const FORMULA = defineType({
  text: "a formula of x, y and z",
  accepts: ["formula", "number"],
  example: (dimension) => (dimension === 2 ? "x^2 + y^2 - 1" : "x^2 + y^2 + z^2 - 1"),
  convert(argument, site): Formula {
    const { value, expression } = argument;
    if (value.type === "number") {
      throw refusal("constant-formula", "a formula of x, y and z", argument, " A constant has no surface.");
    }
    if (value.usesT) throw refusal("wrong-type", "a formula of x, y and z", argument, " Only curve(...) takes t.");
    site.claim(value.usesZ ? 3 : undefined, "the formula", expression.span);
    site.include(value);
    return value.formula;
  },
});

export const EARLIER_SHAPE = "an earlier shape";

export const SHAPE = defineType({
  text: "a shape",
  accepts: ["shape"],
  example: (dimension) => `${dimension === 2 ? "circle" : "sphere"}(radius = 1)`,
  convert({ value, expression }, site): ShapeNode {
    site.claim(value.node.dimension, value.node.name ?? EARLIER_SHAPE, expression.span);
    site.include(value);
    site.readsFile ||= value.readsFile;
    return value.node;
  },
});

/** A shape, or a list of shapes, which may hold such lists in turn. */
export const SHAPES: Type<ShapeNode[]> = defineType({
  text: "a shape, or a list of shapes",
  accepts: ["shape", "list"],
  example: SHAPE.example,
  convert: (argument, site) => leavesOf(argument, site).map((item) => convert(SHAPE, item, site)),
});

export const PROFILE = defineType({
  text: "a 2D shape",
  accepts: ["shape"],
  dimension: 2,
  example: () => "circle([2, 0], 1)",
  convert(argument, site): ShapeNode {
    if (argument.value.node.dimension === 3) throw refusal("dimension-mismatch", "a 2D shape", argument);
    site.include(argument.value);
    return argument.value.node;
  },
});
