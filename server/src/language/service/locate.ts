/** What lies under an offset, by the tree. */
import { childrenOf as operandsOf, type ShapeNode } from "../../geometry/description";
import type { Span } from "../../geometry/source";
import type { Analysis } from "../checker/analysis";
import type { Binding, Local } from "../checker/names";
import { shapesIn } from "../parts";
import { childrenOf, expressionsOf, type Entry, type Expression, type Statement } from "../syntax/tree";
import { touches } from "../text";
import type { Value } from "../values";

export function statementAt({ statements }: Analysis, offset: number): Statement | undefined {
  return statements.findLast(({ span }) => touches(span, offset));
}

/** The expressions around the offset, outermost first. */
export function expressionsAt(analysis: Analysis, offset: number): Expression[] {
  const statement = statementAt(analysis, offset);
  const path: Expression[] = [];
  for (let choices = statement ? expressionsOf(statement) : []; ;) {
    const found = choices.findLast(({ span }) => touches(span, offset));
    if (!found) return path;
    path.push(found);
    choices = childrenOf(found);
  }
}

/** The innermost argument, entry or assignment around the offset. */
export function entryAt(analysis: Analysis, offset: number): Entry | undefined {
  const statement = statementAt(analysis, offset);
  if (!statement) return undefined;
  const outer = statement.kind === "section" ? statement.entries : [statement];
  const inner = expressionsAt(analysis, offset).flatMap((found) => (found.kind === "call" ? found.entries : []));
  return [...outer, ...inner].findLast(({ span }) => touches(span, offset));
}

/** The `let`, parameter or variable whose name is at the offset, and that very occurrence. */
export function bindingAt(
  { bindings, locals }: Analysis,
  offset: number,
): { binding: Binding | Local; span: Span } | undefined {
  for (const binding of [...bindings.values(), ...locals.values()]) {
    const span = [binding.name.span, ...binding.uses].find((place) => touches(place, offset));
    if (span) return { binding, span };
  }
  return undefined;
}

/** The spans of the primitives that make up the innermost shape at the offset. */
export function shapeSpansAt(analysis: Analysis, offset: number): Span[] {
  const statement = statementAt(analysis, offset);
  const whole = statement?.kind === "section" ? entryAt(analysis, offset)?.value : statement?.value;
  const around = [...(whole ? [whole] : []), ...expressionsAt(analysis, offset)];
  const roots = around.map((expression) => shapesOfValue(analysis.values.get(expression)));
  return leavesOf(roots.findLast((shapes) => shapes.length > 0) ?? []).map(({ span }) => span);
}

function shapesOfValue(value: Value | undefined): ShapeNode[] {
  if (value?.type === "shape") return [value.node];
  if (value?.type === "layer") return shapesIn([value.rule.selector]);
  return shapesIn(value?.type === "selector" ? [value.selector] : value?.type === "size" ? value.rules : []);
}

/** The nodes that a piece of surface can come from, each once: primitives and shapes from data. */
function leavesOf(roots: readonly ShapeNode[]): ShapeNode[] {
  const nodes = new Set(roots);
  for (const node of nodes) for (const operand of operandsOf(node)) nodes.add(operand);
  const isLeaf = (node: ShapeNode): boolean =>
    operandsOf(node).length === 0 || node.kind === "sampled" || node.kind === "distance";
  return [...nodes].filter(isLeaf).sort((a, b) => a.span.start - b.span.start);
}
