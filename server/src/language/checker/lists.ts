/** Lists: written out, made by a comprehension, and indexed. */
import type { Span } from "../../geometry/source";
import { Site } from "../builtins/model";
import { convert, whole } from "../builtins/types";
import { CALL_DEPTH_LIMIT, LIST_LIMIT } from "../limits";
import { Mistake } from "../problems";
import type { Comprehension, Expression, Indexing } from "../syntax/tree";
import { describeValue, INVALID, type Value } from "../values";
import { counted } from "../wording";
import type { Evaluator } from "./evaluator";

export function writtenList(expressions: readonly Expression[], span: Span, evaluator: Evaluator): Value {
  const items = expressions.map((item) => evaluator.evaluate(item));
  if (items.length > LIST_LIMIT) {
    const message = `This list has ${counted(items.length)} items, and the limit is ${counted(LIST_LIMIT)}.`;
    throw new Mistake("too-large", `${message} Read a dense outline from a mesh file with solid(...).`, span);
  }
  return items.some((item) => item.type === "invalid") ? INVALID : { type: "list", items };
}

/** Stops at the first item that has an error. */
export function comprehension({ item, clauses, span }: Comprehension, evaluator: Evaluator): Value {
  const { names, problems } = evaluator;
  if (evaluator.depth + clauses.length > CALL_DEPTH_LIMIT) {
    throw new Mistake("too-deep", `These fors nest more than ${CALL_DEPTH_LIMIT} operations deep.`, span);
  }
  const items: Value[] = [];

  /** Whether all went well. A `trial` has unknown variables, and only looks for mistakes and uses of names. */
  const run = (level: number, trial: boolean): boolean => {
    if (level === clauses.length) {
      const value = evaluator.evaluate(item);
      if (trial || value.type === "invalid") return false;
      if (items.push(value) <= LIST_LIMIT) return true;
      throw new Mistake("too-large", `This list has more than ${counted(LIST_LIMIT)} items, which is the limit.`, span);
    }
    const { variable, source } = clauses[level];
    const list = evaluator.evaluate(source);
    if (list.type !== "list" && list.type !== "invalid") {
      const advice = list.type === "number" ? ` To count, write range(${describeValue(list)}).` : "";
      problems.error(
        "wrong-type",
        `for goes through a list, but this is ${describeValue(list)}.${advice}`,
        source.span,
      );
    }
    const scopes = [{ start: span.start, end: clauses[0].variable.span.start - 1 }];
    if (level + 1 < clauses.length) scopes.push({ start: clauses[level + 1].variable.span.end, end: span.end });
    const local = names.declare({ name: variable, expression: source, role: "variable", owner: span, scopes });
    const [outer, before] = [names.scope, problems.repetition];
    const next = (value: Value, unknown: boolean): boolean => {
      const which = (): string => (unknown ? "" : `Here ${variable.text} is ${describeValue(value)}. `);
      const repetition = (): string => which() + (before?.() ?? "");
      return evaluator.within({ lets: outer.lets, local, value, outer }, repetition, () => run(level + 1, unknown));
    };
    if (trial || list.type !== "list") return next(INVALID, true);
    return list.items.every((value) => !evaluator.exhausted && next(value, false));
  };

  const errors = problems.errors;
  if (!names.locals.has(clauses[0].variable)) run(0, true);
  return problems.errors === errors && run(0, false) ? { type: "list", items } : INVALID;
}

export function indexed({ list, indices }: Indexing, evaluator: Evaluator): Value {
  let value = evaluator.evaluate(list);
  let { span } = list;
  for (const [index, expression] of indices.map((each) => [evaluator.evaluate(each), each] as const)) {
    if (value.type === "invalid") return INVALID;
    const items =
      value.type === "origin"
        ? Array<Value>(3).fill({ type: "number", value: 0 })
        : value.type === "list" && value.items;
    if (!items) throw new Mistake("wrong-type", `Only a list has items, but this is ${describeValue(value)}.`, span);
    if (index.type === "invalid") return INVALID;
    if (items.length === 0) throw new Mistake("out-of-range", "This list is empty, so it has no items.", span);
    const argument = { value: index, expression, label: "The index" };
    value = items[convert(whole(0, items.length - 1), argument, new Site("", span))];
    span = { start: span.start, end: expression.span.end + 1 };
  }
  return value;
}
