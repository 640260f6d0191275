/**
 * Hoare's selection on `order` from `left` to `right`, both included: afterwards no item before `rank` has a greater
 * key than the item there, and none after it a lesser. An item's key is `keys[stride * item + offset]`.
 */
export function selectRank(
  order: Int32Array,
  left: number,
  right: number,
  rank: number,
  keys: Float64Array,
  stride: number,
  offset: number,
): void {
  while (left < right) {
    // The golden section avoids the worst case on the sorted and mirrored runs that grids have.
    const pivot = keys[stride * order[left + Math.floor(0.382 * (right - left))] + offset];
    let i = left;
    let j = right;
    while (i <= j) {
      while (keys[stride * order[i] + offset] < pivot) i++;
      while (keys[stride * order[j] + offset] > pivot) j--;
      if (i > j) break;
      const swapped = order[i];
      order[i++] = order[j];
      order[j--] = swapped;
    }
    if (j < rank) left = i;
    if (rank < i) right = j;
  }
}
