/** The pairs of a tree's own items whose boxes meet, by descending both sides of each pair of nodes together. */
import { boxesMeet, BoxTree } from "./boxTree";

/** Whether any passes a test, which gets the lower item first. It stops at the first that does. */
export function somePair(tree: BoxTree, test: (a: number, b: number) => boolean): boolean {
  const { first, size, bounds } = tree;
  const waiting = tree.items.length > 0 ? [0, 0] : [];
  const span = (node: number): number =>
    bounds[6 * node + 3] -
    bounds[6 * node] +
    bounds[6 * node + 4] -
    bounds[6 * node + 1] +
    bounds[6 * node + 5] -
    bounds[6 * node + 2];
  while (waiting.length > 0) {
    const p = waiting.pop()!;
    const q = waiting.pop()!;
    if (!boxesMeet(bounds, p, bounds, q)) continue;
    if (size[p] > 0 && size[q] > 0) {
      if (someInLeaves(tree, p, q, test)) return true;
    } else if (p === q) waiting.push(first[p], first[p] + 1, first[p] + 1, first[p] + 1, first[p], first[p]);
    else if (size[q] > 0 || (size[p] === 0 && span(p) >= span(q))) waiting.push(q, first[p] + 1, q, first[p]);
    else waiting.push(first[q] + 1, p, first[q], p);
  }
  return false;
}

function someInLeaves(
  { first, size, items, boxes, bounds }: BoxTree,
  p: number,
  q: number,
  test: (a: number, b: number) => boolean,
): boolean {
  for (let i = first[p]; i < first[p] + size[p]; i++) {
    const a = items[i];
    if (!boxesMeet(boxes, a, bounds, q)) continue;
    for (let j = p === q ? i + 1 : first[q]; j < first[q] + size[q]; j++) {
      const b = items[j];
      if (boxesMeet(boxes, a, boxes, b) && test(Math.min(a, b), Math.max(a, b))) return true;
    }
  }
  return false;
}
