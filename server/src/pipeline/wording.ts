import { counted as grouped } from "../language/wording";

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** What mixing the orders saves. */
export function savingOf(dofs: number, dofsUniform: number, highestOrder: number): string {
  const percent = Math.floor((100 * (dofsUniform - dofs)) / dofsUniform);
  return percent > 0 ? `${percent}% fewer than uniform order ${highestOrder}` : `order ${highestOrder}`;
}
