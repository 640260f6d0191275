import type { Dimension } from "../../fem/cells";
import { sectionNamed } from "../builtins";
import { parameterOf, Site, type Placed, type Signature } from "../builtins/model";
import { ADAPT, FIT, OUTPUT, SECTIONS, TOP_LEVEL } from "../builtins/sections";
import type { Problems } from "../problems";
import type { Assignment, Let, Name, Section, Statement } from "../syntax/tree";
import { emptySpan } from "../text";
import { Binder } from "./binder";
import { Evaluator } from "./evaluator";
import type { IncludedFiles } from "./files";
import { defineFunction } from "./functions";
import { Names } from "./names";
import { checkOverrideNames, withOverride, type Overrides } from "./overrides";
import { guess, unknownAssignment, unknownSection } from "./unknown";

/** A spec in the making. Whatever is faulty is absent. */
export interface Draft {
  /** Absent where only a file can tell, or an error hides it. */
  readonly dimension?: Dimension;
  /** The expanded size of its shapes. */
  readonly parts: number;
  readonly top: Partial<Placed<typeof TOP_LEVEL.parameters>>;
  readonly fit: Partial<Placed<typeof FIT.parameters>>;
  readonly adapt: Partial<Placed<typeof ADAPT.parameters>>;
  readonly output: Partial<Placed<typeof OUTPUT.parameters>>;
  /** Where a statement or a section's key is written, sound or not. */
  keyOf(name: string): Name | undefined;
}

/** Evaluates the statements from top to bottom. */
export function runStatements(
  statements: readonly Statement[],
  overrides: Overrides,
  files: IncludedFiles,
  problems: Problems,
): { draft: Draft; evaluator: Evaluator } {
  const declared = new Set(statements.filter(({ kind }) => kind === "let").map(({ key }) => key.text));
  const evaluator = new Evaluator(problems, new Names(declared), files);
  const { names } = evaluator;
  const site = new Site("", emptySpan(0), undefined, evaluator);
  const binders = new Map([TOP_LEVEL, ...SECTIONS].map((owner) => [owner, new Binder(owner, site, evaluator)]));
  const seen = new Set<Signature>();
  const binderOf = (owner: Signature): Binder => binders.get(owner)!;

  function runLet(statement: Let): void {
    const { key } = statement;
    const value = statement.parameters
      ? defineFunction(statement, evaluator)
      : withOverride(statement, overrides, problems, (expression) => evaluator.evaluate(expression));
    if (!names.bindings.has(key.text)) names.define(key, statement.value, value);
    else problems.error("duplicate", `${key.text} is already defined above. Each let needs its own name.`, key.span);
  }

  function runAssignment(statement: Assignment): void {
    const { key, value } = statement;
    if (parameterOf(TOP_LEVEL, key.text)) return binderOf(TOP_LEVEL).add(statement, []);
    const isUnset = (name: string): boolean => !statements.some((other) => other.key.text === name);
    const meant = problems.full ? undefined : guess(key.text, Object.keys(TOP_LEVEL.parameters).filter(isUnset));
    problems.report(unknownAssignment(key, meant));
    // It is taken as a let as well, so that its uses raise no further errors.
    const found = evaluator.evaluate(value);
    if (meant) binderOf(TOP_LEVEL).given.set(meant, statement);
    if (!names.bindings.has(key.text)) names.define(key, value, found);
  }

  function runSection({ key, entries }: Section): void {
    const known = SECTIONS.map(({ name }) => name);
    const owner = sectionNamed(key.text) ?? sectionNamed(guess(key.text, known) ?? "");
    if (owner?.name !== key.text) problems.report(unknownSection(key, owner?.name));
    else if (seen.has(owner)) {
      problems.error("duplicate", `There is already a section ${key.text}. Put all its keys in one.`, key.span);
    } else seen.add(owner);
    for (const entry of entries) {
      if (owner) binderOf(owner).add(entry, entries);
      else evaluator.evaluate(entry.value);
    }
  }

  const settable = statements.filter((statement) => statement.kind === "let" && !statement.parameters);
  checkOverrideNames(overrides, new Set(settable.map(({ key }) => key.text)), problems);
  for (const statement of statements) {
    if (statement.kind === "let") runLet(statement);
    else if (statement.kind === "assignment") runAssignment(statement);
    else runSection(statement);
  }

  const [top, fit, adapt, output] = [TOP_LEVEL, FIT, ADAPT, OUTPUT].map((owner) => binderOf(owner).values());
  const keyOf = (name: string): Name | undefined =>
    [...binders.values()].find(({ given }) => given.has(name))?.given.get(name)?.key;
  // With nothing else to go by, a formula without z is 2D.
  const open = site.readsFile || !top.geometry || !binderOf(TOP_LEVEL).sound;
  const dimension = site.dimension ?? (open ? undefined : 2);
  return { draft: { dimension, parts: site.parts, top, fit, adapt, output, keyOf } as Draft, evaluator };
}
