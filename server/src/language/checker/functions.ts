/** The functions that a spec defines for itself. */
import { required, Site, type Signature, type Type } from "../builtins/model";
import { CALL_DEPTH_LIMIT } from "../limits";
import { Mistake } from "../problems";
import type { Call, Let } from "../syntax/tree";
import { describeValue, INVALID, type FunctionValue, type Value } from "../values";
import { shortened } from "../wording";
import { Binder } from "./binder";
import type { Evaluator } from "./evaluator";
import { withName, type Scope } from "./names";

const ANY_VALUE: Type<Value> = {
  text: "any value",
  accepts: [
    "number",
    "formula",
    "shape",
    "list",
    "piece",
    "selector",
    "size",
    "layer",
    "origin",
    "string",
    "boolean",
    "word",
    "mesh",
    "refine",
    "derefine",
  ],
  takesAll: true,
  example: () => "1",
  convert: ({ value }) => value,
};

export function signatureOf({ definition: { key, parameters = [] } }: Pick<FunctionValue, "definition">): Signature {
  const entries = parameters.map(({ text }) => [text, required(ANY_VALUE, "A parameter of this spec's own function.")]);
  return { name: key.text, doc: "A function that this spec defines.", parameters: Object.fromEntries(entries) };
}

/** Goes through the body once with unknown arguments, which finds the mistakes that every call would have. */
export function defineFunction(definition: Let, evaluator: Evaluator): FunctionValue {
  const { problems, names } = evaluator;
  const { key, parameters = [], value: body } = definition;
  const errors = problems.errors;
  const seen = new Set<string>();
  for (const { text, span } of parameters) {
    if (seen.has(text)) problems.error("duplicate", `${key.text} already has a parameter ${text}.`, span);
    seen.add(text);
  }
  const lets = names.bindings.size;
  names.defining = key.text;
  const scope = scopeOf({ definition, lets }, () => INVALID, evaluator);
  evaluator.within(
    scope,
    () => "",
    () => evaluator.evaluate(body),
  );
  names.defining = undefined;
  return { type: "function", definition, lets, sound: problems.errors === errors && body.kind !== "missing" };
}

export function callFunction(callee: FunctionValue, call: Call, evaluator: Evaluator): Value {
  const { key, parameters = [], value: body } = callee.definition;
  if (!callee.sound) {
    for (const entry of call.entries) evaluator.evaluate(entry.value);
    return INVALID;
  }
  const binder = new Binder(signatureOf(callee), new Site(key.text, call.span), evaluator);
  for (const entry of call.entries) binder.add(entry, call.entries);
  binder.requireAll(call);
  if (!binder.sound || evaluator.exhausted) return INVALID;
  if (evaluator.depth > CALL_DEPTH_LIMIT) {
    const message = `With every call written out, this nests more than ${CALL_DEPTH_LIMIT} operations deep.`;
    throw new Mistake("too-deep", message, call.callee.span);
  }
  const given = binder.values();
  const argument = (name: string): Value => given[name]!.value as Value;
  const written = (): string => shortened(parameters.map(({ text }) => describeValue(argument(text))).join(", "), 80);
  const result = evaluator.within(
    scopeOf(callee, argument, evaluator),
    () => `This is in the call ${key.text}(${written()}).`,
    () => evaluator.evaluate(body),
  );
  return withName(result, key.text, true);
}

function scopeOf(
  { definition: { parameters = [], value: body, span }, lets }: Pick<FunctionValue, "definition" | "lets">,
  argument: (name: string) => Value,
  { names }: Evaluator,
): Scope {
  return parameters.reduce<Scope>(
    (outer, name) => {
      const local = names.declare({ name, expression: body, role: "parameter", owner: span, scopes: [body.span] });
      return { lets, local, value: argument(name.text), outer };
    },
    { lets },
  );
}
