/** Rows of numbers from delimited text, as spreadsheets, scripts and people write it. */
import { decodeText } from "./decode";
import { FormatError, inFile, quoted } from "./error";
import { decimalMarkOf, isNumeral, numberOf } from "./numerals";

export interface Row {
  /** From 1. */
  readonly line: number;
  readonly cells: readonly string[];
}

export interface NumberRow {
  readonly line: number;
  readonly numbers: number[];
}

/** In order of preference where several fit equally well. A space stands for any run of blanks. */
const DELIMITERS = ["\t", ";", "|", ",", " "];
/** The lines that decide on the delimiter. */
const SAMPLED_LINES = 200;

export const faultAt = (line: number, reason: string): FormatError =>
  new FormatError("corrupt-file", reason, `line ${line}`);

/** At least one row, and all of one length. */
export function readTable(path: string, bytes: Uint8Array): number[][] {
  return inFile(path, () => numberRows(bytes).map(({ numbers }) => numbers));
}

/** `titled`: the first line may be a title that starts with a whole number. */
export function numberRows(bytes: Uint8Array, titled = false): NumberRow[] {
  const { lines, declared } = linesOf(bytes);
  const delimiter = declared ?? delimiterOf(lines.map(([, text]) => text));
  const whole = lines
    .map(([line, text]) => ({ line, cells: cellsOf(text, delimiter) }))
    .filter(({ cells }) => cells.some(Boolean));
  const rows = withoutRemarks(whole);
  const first = rows.findIndex(({ cells }, i) => isNumeric(cells) && !isLoneTitle(rows, i));
  if (first < 0) throw noNumbers(rows);
  const body = rows.slice(first);
  const used = usedColumns(body);
  const data = body.map(({ line, cells }) => ({ line, cells: used.map((column) => cells[column] ?? "") }));
  for (const row of data) checkCells(row, used);
  checkHeading(rows.slice(0, first), used, titled);
  checkHeader(rows.slice(titled ? 1 : 0, first).at(-1), used, delimiter);
  if (delimiter === "," && declared === undefined) checkCommas(data);
  const mark = decimalMarkOf(data, delimiter);
  return data.map(({ line, cells }) => ({ line, numbers: cells.map((cell) => numberOf(cell, mark, line)) }));
}

/** Without comments and empty lines. Excel's first line `sep=;` declares the delimiter. */
function linesOf(bytes: Uint8Array): { lines: [number, string][]; declared?: string } {
  const text = decodeText(bytes);
  if (text.startsWith("PK\x03\x04") || text.includes("\0")) {
    throw new FormatError("unknown-format", "it is not text. If it is a workbook, save the sheet as CSV.");
  }
  const lines = text
    .replace(/[\u200b\u2060\ufeff]/g, "")
    .replaceAll("\x1a", "")
    .split(/\r*\n|[\r\u0085\u2028\u2029]/)
    .map((line, i): [number, string] => [i + 1, line.replace(/(^|\s)(#(?![A-Z/]+[!?0A])|\/\/).*|^\s*[%!`].*/, "")])
    .filter(([, line]) => line.trim() !== "");
  const declared = /^"?sep=(.)"?\s*$/i.exec(lines.at(0)?.[1] ?? "")?.[1];
  return { lines: declared === undefined ? lines : lines.slice(1), declared };
}

/** The one that makes the most lines rows of numbers, and then the most cells. */
function delimiterOf(lines: readonly string[]): string {
  const sample = lines.slice(-SAMPLED_LINES);
  let [best, mostRows, mostCells] = [",", 0, 0];
  for (const delimiter of DELIMITERS) {
    const split = sample.map((line) => cellsOf(line, delimiter)).filter((cells) => cells.length > 1);
    const cells = split.flat().filter(isNumeral).length;
    const whole = split.filter((row) => isNumeric(row) && row.some(Boolean)).length;
    if (whole > mostRows || (mostRows === 0 && cells > mostCells))
      [best, mostRows, mostCells] = [delimiter, whole, cells];
  }
  return best;
}

function cellsOf(line: string, delimiter: string): string[] {
  const cells = [""];
  let inQuotes = false;
  for (const character of delimiter === " " ? line.trim().replace(/\s+/g, " ") : line) {
    if (character === '"') inQuotes = !inQuotes;
    else if (character === delimiter && !inQuotes) cells.push("");
    else cells[cells.length - 1] += character;
  }
  // Spreadsheets keep a number as text by writing '1.5 or ="1.5".
  return cells.map((cell) => cell.trim().replace(/^[=']|'$/g, ""));
}

/** Columns of words to the right of all the numbers can go without changing the place of any number. */
function withoutRemarks(rows: readonly Row[]): readonly Row[] {
  const width = rows
    .filter(({ cells }) => isNumeral(cells.find(Boolean)!))
    .reduce((most, { cells }) => Math.max(most, 1 + cells.findLastIndex((cell) => /^\P{L}*\d/u.test(cell))), 0);
  const cut = ({ line, cells }: Row): Row => ({
    line,
    cells: isNumeral(cells.find(Boolean)!) ? cells.slice(0, width) : cells,
  });
  return rows.map(cut);
}

const isNumeric = (cells: readonly string[]): boolean => cells.every((cell) => cell === "" || isNumeral(cell));

/** One whole number above wider rows is a count or a title. */
function isLoneTitle(rows: readonly Row[], index: number): boolean {
  const filled = (row: Row): number => row.cells.filter(Boolean).length;
  return (
    index === 0 &&
    rows.length > 1 &&
    rows[0].cells.length === 1 &&
    filled(rows[1]) > 1 &&
    /^\d+$/.test(rows[0].cells[0])
  );
}

function noNumbers(rows: readonly Row[]): FormatError {
  const nearly = rows.findLast(({ cells }) => cells.some(isNumeral));
  const word = nearly?.cells.find((cell) => cell !== "" && !isNumeral(cell));
  if (!nearly || word === undefined) return new FormatError("corrupt-file", "it has no row of numbers.");
  return faultAt(
    nearly.line,
    `${quoted(word)} is not a number, and no row has only numbers. Remove any column of text.`,
  );
}

/** Those that are not empty in every row. */
function usedColumns(rows: readonly Row[]): number[] {
  const used = new Set<number>();
  for (const { cells } of rows) cells.forEach((cell, column) => cell !== "" && used.add(column));
  const wider = rows.find(({ cells }) => cells.filter(Boolean).length > rows[0].cells.filter(Boolean).length);
  if (wider && isNumeric(wider.cells) && rows[0].cells.length < wider.cells.length) {
    const [count, usual] = [wider, rows[0]].map(({ cells }) => cells.filter(Boolean).length);
    throw faultAt(
      wider.line,
      `this row has ${count} numbers, but line ${rows[0].line} has ${usual}. Give every row the same columns.`,
    );
  }
  return [...used].sort((a, b) => a - b);
}

function checkCells({ line, cells }: Row, columns: readonly number[]): void {
  const word = cells.find((cell) => cell !== "" && !isNumeral(cell));
  if (word !== undefined) {
    throw faultAt(line, `${quoted(word)} is not a number. Mend it, or start the line with # to leave it out.`);
  }
  const empty = cells.indexOf("");
  if (empty >= 0) throw faultAt(line, `column ${columns[empty] + 1} is empty. Give every row the same columns.`);
}

/** A first row with a slip in it must not pass for a header. */
function checkHeading(heading: readonly Row[], columns: readonly number[], titled: boolean): void {
  for (const [i, { line, cells }] of heading.entries()) {
    const filled = cells.filter(Boolean);
    const numerals = filled.filter(isNumeral);
    // The first line may well be a name with a whole number in it, such as NACA 0012.
    const isName = i === 0 && numerals.length === 1 && /^\d+$/.test(numerals[0]) && (titled || !isNumeral(filled[0]));
    const isRow =
      filled.length === columns.length
        ? numerals.length > 0
        : i > 0 && filled.length > columns.length && isNumeric(filled.slice(-columns.length));
    if (isRow && !isName) checkCells({ line, cells: filled }, columns);
  }
}

/** A named column that is empty would shift those after it, and decimal commas between commas make too many. */
function checkHeader(header: Row | undefined, columns: readonly number[], delimiter: string): void {
  const skipped =
    header?.cells.findIndex((name, i) => name !== "" && i < columns.at(-1)! && !columns.includes(i)) ?? -1;
  if (skipped >= 0 && columns.every((column) => header!.cells[column])) {
    throw faultAt(
      header!.line,
      `the column ${quoted(header!.cells[skipped])} has no numbers. Fill it in, or remove it.`,
    );
  }
  const names = header?.cells.filter(Boolean).length ?? 0;
  if (delimiter !== "," || names === 0 || names >= columns.length || (names === 1 && columns.length !== 2)) return;
  if (names === 1 && /\s/.test(header!.cells.join(""))) return;
  const reason = `the header names ${names} of ${columns.length} columns, so some commas may be decimal commas.`;
  throw faultAt(header!.line, `${reason} Name every column, or save the file with semicolons or decimal points.`);
}

/** 0,05 splits into 0 and 05, and nobody writes 5 so. */
function checkCommas(rows: readonly Row[]): void {
  if (rows.some(({ cells }) => cells.some((cell) => cell.includes(".")))) return;
  for (const { line, cells } of rows) {
    const at = cells.findIndex((cell, i) => i > 0 && /^0\d/.test(cell));
    if (at < 0) continue;
    const reason = `${quoted(`${cells[at - 1]},${cells[at]}`)} may be one number with a decimal comma, or two numbers.`;
    throw faultAt(line, `${reason} Save the file with semicolons or decimal points.`);
  }
}
