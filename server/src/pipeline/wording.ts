import { counted as grouped } from "../language/wording";

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Stands beside every saving, since most solvers do not get it. */
export const WHO_GETS_THE_SAVING = "MFEM and VTK take the mixed orders; other solvers get the DOFs that are written.";

/** What mixing the orders saves, against the one order at which a .msh holds the mesh. */
export function savingOf(dofs: number, dofsWritten: number, highestOrder: number): string {
  if (dofs >= dofsWritten) return `order ${highestOrder}`;
  const percent = Math.floor((100 * (dofsWritten - dofs)) / dofsWritten);
  const saving = percent > 0 ? `${percent}% fewer than uniform order` : "order";
  return `${saving} ${highestOrder} (${grouped(dofsWritten)} written)`;
}
