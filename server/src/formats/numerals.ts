/** Numbers as the cells of a table spell them: with a decimal point or comma, and perhaps with grouped digits. */
import { FormatError, quoted } from "./error";
import type { Row } from "./table";

type Mark = "." | ",";

/** Fortran writes its exponents with a D. */
function pattern(mark: string, group: string): RegExp {
  const whole = `(?:\\d+|[1-9]\\d{0,2}(?:[${group}'’\u00a0\u202f\u2009]\\d{3})+)`;
  return new RegExp(`^[-+]?(?:${whole}(?:[${mark}]\\d*)?|[${mark}]\\d+)(?:[eEdD][-+]?\\d+)?$`);
}

const PATTERNS: Record<Mark, RegExp> = { ".": pattern(".", ","), ",": pattern(",", ".") };
const plain = (cell: string): string => cell.replace(/[\u2010-\u2015\u2212]/g, "-");
const fits = (cell: string, mark: Mark): boolean => PATTERNS[mark].test(plain(cell));

export const isNumeral = (cell: string): boolean => fits(cell, ".") || fits(cell, ",");

/** A cell such as 0,5 settles the mark for the whole file. One such as 1,250 can be read both ways. */
export function decimalMarkOf(rows: readonly Row[], delimiter: string): Mark {
  const find = (test: (cell: string) => boolean): { line: number; cell: string } | undefined => {
    const row = rows.find(({ cells }) => cells.some(test));
    return row && { line: row.line, cell: row.cells.find(test)! };
  };
  const [point, comma] = [find((cell) => !fits(cell, ",")), find((cell) => !fits(cell, "."))];
  if (point && comma) {
    const reason = `${quoted(comma.cell)} has a decimal comma, but ${quoted(point.cell)} on line ${point.line} has a decimal point. Use one of the two.`;
    throw new FormatError("corrupt-file", reason, `line ${comma.line}`);
  }
  if (point || comma) return point ? "." : ",";
  // Spreadsheets separate by semicolons where the comma is the decimal mark.
  const usual = delimiter === ";" ? "," : ".";
  const doubtful = find((cell) => cell.includes(usual === "," ? "." : ","));
  if (!doubtful) return usual;
  const { cell, line } = doubtful;
  const readings = `${cell.replace(",", ".")} or ${cell.replace(/[.,]/, "")}`;
  const reason = `${quoted(cell)} may mean ${readings}. Save the numbers without grouped digits, or with another number of decimals.`;
  throw new FormatError("corrupt-file", reason, `line ${line}`);
}

export function numberOf(cell: string, mark: Mark, line: number): number {
  const grouping = mark === "." ? /[^-+\d.eEdD]/g : /[^-+\d,eEdD]/g;
  const value = Number(plain(cell).replace(grouping, "").replace(",", ".").replace(/[dD]/, "e"));
  if (Number.isFinite(value)) return value + 0;
  throw new FormatError("corrupt-file", `${quoted(cell)} is too large. Numbers go up to 1e308.`, `line ${line}`);
}
