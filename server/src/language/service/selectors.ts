/** The selectors that pick a face of the mesh on view, as spec text. */
import { childrenOf, type ShapeNode } from "../../geometry/description";
import type { SceneOrigin, SelectorChoice, SmoothFace } from "../../protocol";
import type { Analysis } from "../checker/analysis";

const keyOf = ({ name, span }: SceneOrigin): string => `${span.start} ${span.end} ${name}`;

/**
 * Those that pick the fewest other faces come first, and among them `at` comes last, since a point says least.
 * `faces` are all that the mesh has, with their origins in the analysed text.
 */
export function selectorsFor(
  analysis: Analysis,
  faces: readonly SmoothFace[],
  face: number,
  point: readonly number[],
): SelectorChoice[] {
  const { side, between, sheet, origins } = faces[face];
  const picking = (text: string, picks: (other: SmoothFace) => boolean): SelectorChoice => ({
    text,
    faces: [...faces.keys()].filter((f) => picks(faces[f])),
  });
  const choices: SelectorChoice[] = [];
  if (side) choices.push(picking(`side(${side})`, (other) => other.side === side));
  // A name from a mesh file may hold what no string can.
  if (between?.every((name) => /^[^"\r\n]+$/.test(name))) {
    const text = `between("${between[0]}", "${between[1]}")`;
    choices.push(picking(text, (other) => between.every((name) => other.between?.includes(name))));
  }
  const holders = holdersOfOrigins(analysis);
  const heldBy = (origin: SceneOrigin): readonly string[] => holders.get(keyOf(origin)) ?? [];
  for (const shape of origins.length > 0 ? heldBy(origins[0]) : []) {
    const holds = (origin: SceneOrigin): boolean => heldBy(origin).includes(shape);
    if (origins.every(holds)) choices.push(picking(`on(${shape})`, (other) => other.origins.some(holds)));
  }
  choices.push(
    picking(`at([${point.map((x) => Number(x.toPrecision(15))).join(", ")}])`, (other) => other.sheet === sheet),
  );
  return choices.sort((a, b) => a.faces.length - b.faces.length);
}

/**
 * For each origin, the `let`s on whose surface it lies wherever it is used, innermost first. A shape that is moved,
 * copied or rounded on its way into the geometry is no longer where its `let` has it.
 */
function holdersOfOrigins({ spec, bindings }: Analysis): Map<string, readonly string[]> {
  const holders = new Map<string, readonly string[]>();
  const textOf = (node: ShapeNode): string[] => {
    const value = node.name === undefined ? undefined : bindings.get(node.name)?.value;
    if (value?.type === "list") return [`union(${node.name})`];
    return value?.type === "shape" && value.node === node ? [node.name!] : [];
  };
  const visit = (node: ShapeNode, outerName: string, outer: readonly string[], inPlace: boolean): void => {
    const name = node.name ?? outerName;
    const around = inPlace ? [...textOf(node), ...outer] : outer;
    const key = keyOf({ name, span: node.span });
    holders.set(key, holders.get(key)?.filter((shape) => around.includes(shape)) ?? around);
    const keeps = node.kind === "complement" || ("shapes" in node && node.blend === 0);
    for (const child of childrenOf(node)) visit(child, name, around, inPlace && keeps);
  };
  for (const root of spec ? [spec.geometry, ...spec.regions.map(({ shape }) => shape)] : [])
    visit(root, "surface", [], true);
  return holders;
}
