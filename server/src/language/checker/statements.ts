import type { Dimension } from "../../fem/cells";
import type { ShapeNode } from "../../geometry/description";
import type { Located, Span } from "../../geometry/source";
import type { NamedBoundary, NamedRegion } from "../../model/description";
import { sectionNamed } from "../builtins";
import { parameterOf, Site, type Placed, type Signature } from "../builtins/model";
import { ADAPT, BOUNDARIES, FIT, OUTPUT, REGIONS, SECTIONS, TOP_LEVEL } from "../builtins/sections";
import type { Problems } from "../problems";
import type { Assignment, Let, Name, Section, Statement } from "../syntax/tree";
import { emptySpan } from "../text";
import { Binder } from "./binder";
import { Evaluator } from "./evaluator";
import type { IncludedFiles } from "./files";
import { defineFunction } from "./functions";
import { Groups } from "./groups";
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
  readonly regions: readonly NamedRegion[];
  /** Those of faulty regions too. */
  readonly regionNames: ReadonlySet<string>;
  readonly boundaries: readonly NamedBoundary[];
  /** Those of faulty boundaries too. */
  readonly boundaryNames: ReadonlySet<string>;
  readonly fit: Partial<Placed<typeof FIT.parameters>>;
  readonly adapt: Partial<Placed<typeof ADAPT.parameters>>;
  readonly output: Partial<Placed<typeof OUTPUT.parameters>>;
  /** Where a statement, `regions` or a section's key is written, sound or not. */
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
  const [regions, boundaries] = [new Groups(REGIONS, site, evaluator), new Groups(BOUNDARIES, site, evaluator)];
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
    const groups = owner === REGIONS ? regions : owner === BOUNDARIES ? boundaries : undefined;
    if (groups) groups.key ??= key;
    for (const entry of entries) {
      if (groups) groups.add(entry);
      else if (owner) binderOf(owner).add(entry, entries);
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
    name === "regions" ? regions.key : [...binders.values()].find(({ given }) => given.has(name))?.given.get(name)?.key;
  const shapes = regions.entries.map(({ value }) => value);
  if (!keyOf("geometry") && shapes.length > 0 && regions.sound) top.geometry = unionOf(shapes, regions.key!.span, site);
  // With nothing else to go by, a formula without z is 2D.
  const open = site.readsFile || !top.geometry || !binderOf(TOP_LEVEL).sound;
  const dimension = withExpectations(site.dimension ?? (open ? undefined : 2), site, problems);
  const groups = {
    regions: regions.entries.map(({ name, value }) => ({ name, shape: value })),
    regionNames: regions.names,
    boundaries: boundaries.entries.map(({ name, value }) => ({ name, selector: value })),
    boundaryNames: boundaries.names,
  };
  return { draft: { dimension, parts: site.parts, top, ...groups, fit, adapt, output, keyOf } as Draft, evaluator };
}

function unionOf(shapes: readonly ShapeNode[], span: Span, { dimension }: Site): Located<ShapeNode> {
  if (shapes.length === 1) return { value: shapes[0], span };
  return { value: { kind: "union", shapes, blend: 0, span, ...(dimension && { dimension }) }, span };
}

/** Holds selectors, sizes and translations against the spec's dimension. Where only a file could tell it, the first of them does. */
function withExpectations(known: Dimension | undefined, { expected }: Site, problems: Problems): Dimension | undefined {
  const dimension = known ?? expected.at(0)?.dimension;
  const reason = `${known ? "this spec" : "an earlier selector, size or translation"} is ${dimension}D`;
  for (const span of new Set(expected.filter((each) => each.dimension !== dimension).map((each) => each.span))) {
    problems.error("dimension-mismatch", `This is for ${5 - dimension!}D, but ${reason}.`, span);
  }
  return dimension;
}
