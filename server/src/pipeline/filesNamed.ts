/** The files that a spec reads. Loads no reader, so it is cheap to import. */
import { childrenOf } from "../geometry/description";
import type { Located } from "../geometry/source";
import type { Spec } from "../language/spec";

/** Each place in the text that names a file to read, in the order of the text. */
export function filesNamed({ geometry, mesh, fit, included }: Spec): Located<string>[] {
  const nodes = new Set([geometry, fit.mark.value, fit.pin?.value].filter((shape) => typeof shape === "object"));
  const files = [...included, ...(mesh?.kind === "file" ? [mesh.file] : [])];
  for (const node of nodes) {
    for (const child of childrenOf(node)) nodes.add(child);
    if ("file" in node) files.push(node.file);
    if (node.kind === "field" && node.mesh) files.push(node.mesh);
  }
  return files.sort((a, b) => (a.span?.start ?? 0) - (b.span?.start ?? 0));
}
