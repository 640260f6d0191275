/** The files that a spec reads. Loads no reader, so it is cheap to import. */
import { childrenOf } from "../geometry/description";
import type { Located } from "../geometry/source";
import { shapesOf } from "../language/parts";
import type { Spec } from "../language/spec";

/** Each place in the text that names a file to read, in the order of the text. */
export function filesNamed(spec: Spec): Located<string>[] {
  const { mesh, included } = spec;
  const nodes = new Set(shapesOf(spec));
  const files = [...included, ...(mesh?.kind === "file" ? [mesh.file] : [])];
  for (const node of nodes) {
    for (const child of childrenOf(node)) nodes.add(child);
    if ("file" in node) files.push(node.file);
    if (node.kind === "field" && node.mesh) files.push(node.mesh);
  }
  return files.sort((a, b) => (a.span?.start ?? 0) - (b.span?.start ?? 0));
}
