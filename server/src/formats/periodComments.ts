/** Formats with no place for periodic sides keep each translation in a comment, such as "period 1 0 0". */
import type { Mesh } from "../mesh/mesh";
import type { Vector } from "../numerics/box";

/** `mark` starts a comment. */
export function periodComments({ periods = [] }: Mesh, mark: string): string {
  return periods.map((period) => `${mark} period ${period.join(" ")}\n`).join("");
}

/** The translation in a line of comment, if it is one. */
export function periodIn(line: string): Vector | undefined {
  const [x, y, z] = (/^[#*]+\s*period\s+(\S+)\s+(\S+)\s+(\S+)\s*$/.exec(line)?.slice(1) ?? []).map(Number);
  return Number.isFinite(x + y + z) ? [x, y, z] : undefined;
}
