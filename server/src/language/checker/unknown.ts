/** Messages for words that mean nothing where they stand. */
import { constantNamed, FUNCTIONS, functionNamed, sectionNamed } from "../builtins";
import { signatureText } from "../builtins/describe";
import { CONSTANTS } from "../builtins/math";
import { parameterOf, type Signature, type Type } from "../builtins/model";
import { SECTIONS, TOP_LEVEL } from "../builtins/sections";
import { Mistake, replaceWith } from "../problems";
import type { Name } from "../syntax/tree";
import { emptySpan } from "../text";
import { didYouMean, listed, nearest, shortened } from "../wording";

/** What other programs call the same thing. */
const SYNONYMS = new Map(
  Object.entries({
    disc: "circle",
    disk: "circle",
    square: "rectangle",
    trapezoid: "trapezium",
    ball: "sphere",
    cube: "box",
    fuse: "union",
    subtract: "difference",
    cut: "difference",
    move: "translate",
    stl: "solid",
    import: "solid",
    ln: "log",
    π: "pi",
    r: "radius",
    h: "size",
    order: "p_max",
    on: "true",
    yes: "true",
    off: "false",
    no: "false",
  }),
);

export function guess(word: string, candidates: readonly string[]): string | undefined {
  const synonym = SYNONYMS.get(word.toLowerCase());
  return synonym !== undefined && candidates.includes(synonym) ? synonym : nearest(word, candidates);
}

function misspelt(code: string, { span }: Name, problem: string, meant: string | undefined, advice = ""): Mistake {
  const fix = meant === undefined ? undefined : replaceWith(span, meant);
  return new Mistake(code, `${problem}${didYouMean(meant)}${advice && ` ${advice}`}`, span, fix);
}

export function unknownName(name: Name, lets: readonly string[], expected?: Type<unknown>): Mistake {
  const word = shortened(name.text);
  const words = Object.keys(expected?.words ?? {});
  const meant = guess(name.text, [...words, ...lets, ...CONSTANTS.map((constant) => constant.name)]);
  const builtin = functionNamed(name.text);
  // `on` is a function, but where true or false belongs it stands for true.
  if (builtin && !expected?.accepts.includes("boolean")) {
    const message = `${word} is a function. Call it: ${signatureText(builtin)}.`;
    return new Mistake("unknown-name", message, name.span);
  }
  if (expected?.words || expected?.accepts.includes("boolean")) {
    return misspelt("unknown-choice", name, `${word} is not a choice here.`, meant, `Allowed: ${expected.text}.`);
  }
  if (meant === undefined && expected?.accepts.includes("string")) {
    const fix = replaceWith(name.span, `"${name.text}"`);
    return new Mistake("unknown-name", `${word} is not defined. Text is written in quotes.`, name.span, fix);
  }
  const advice = meant === undefined ? `Define it above with let ${word} = ...` : "";
  return misspelt("unknown-name", name, `${word} is not defined.`, meant, advice);
}

export function unknownFunction(name: Name, isLet: boolean, own: readonly string[]): Mistake {
  const word = shortened(name.text);
  if (isLet || constantNamed(name.text)) {
    const fix = replaceWith(emptySpan(name.span.end), " * ", "Insert *");
    return new Mistake("unknown-function", `${word} is a value, not a function. To multiply, write *.`, name.span, fix);
  }
  const meant = guess(name.text, [...own, ...FUNCTIONS.map((entry) => entry.name)]);
  const advice = sectionNamed(name.text) ? `A section is written ${word} { key = value }.` : "";
  const otherwise = meant === undefined && !advice ? "The language reference lists them all." : advice;
  return misspelt("unknown-function", name, `There is no function ${word}.`, meant, otherwise);
}

function homeOf(key: string): Signature | undefined {
  return SECTIONS.find((section) => parameterOf(section, key));
}

export function unknownKey(name: Name, owner: Signature, meant: string | undefined): Mistake {
  const keys = Object.keys(owner.parameters).filter((key) => !owner.parameters[key].rest);
  const word = shortened(name.text);
  if (!SECTIONS.includes(owner)) {
    const advice = `It takes ${listed(keys, "and")}.`;
    return misspelt("unknown-argument", name, `${owner.name} has no argument ${word}.`, meant, advice);
  }
  const home = homeOf(name.text);
  if (home)
    return new Mistake("unknown-key", `${word} belongs in ${home.name} { ... }, not in ${owner.name}.`, name.span);
  return misspelt(
    "unknown-key",
    name,
    `${owner.name} has no key ${word}.`,
    meant,
    `Its keys are ${listed(keys, "and")}.`,
  );
}

export function unknownSection(name: Name, meant: string | undefined): Mistake {
  const advice = parameterOf(TOP_LEVEL, name.text)
    ? `Write ${name.text} = ...`
    : `The sections are ${listed(
        SECTIONS.map((section) => section.name),
        "and",
      )}.`;
  return misspelt("unknown-statement", name, `There is no section ${shortened(name.text)}.`, meant, advice);
}

export function unknownAssignment(name: Name, meant: string | undefined): Mistake {
  const word = shortened(name.text);
  if (meant !== undefined) return misspelt("unknown-statement", name, `There is no statement ${word}.`, meant);
  if (sectionNamed(name.text)) {
    return new Mistake("unknown-statement", `${word} is a section. Write ${word} { key = value }.`, name.span);
  }
  const home = homeOf(name.text);
  const message = home
    ? `${word} belongs in ${home.name} { ... }. To define a name, write let ${word} = ...`
    : `Only geometry and mesh are set with a bare =. To define a name, write let ${word} = ...`;
  return new Mistake(
    "unknown-statement",
    message,
    name.span,
    replaceWith(emptySpan(name.span.start), "let ", "Insert let"),
  );
}
