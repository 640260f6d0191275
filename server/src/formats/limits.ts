import { FormatError } from "./error";

export const MAX_FILE_BYTES = 2 ** 30;
/** What the arrays that are used from one compressed file may unpack to. */
export const MAX_UNPACKED_BYTES = 2 ** 30;
export const MAX_FILE_ELEMENTS = 5_000_000;
/** Points of a file, and nodes counted once for each element that has them. */
export const MAX_FILE_NODES = 50_000_000;
/** Dividing a face into triangles takes time in the square of its corners. */
export const MAX_POLYGON_CORNERS = 10_000;
const MAX_FILE_ORDER = 10;

export function checkLimit(what: string, count: number, limit: number): void {
  if (count <= limit) return;
  const reason = `it has more than ${limit.toLocaleString("en-US")} ${what}, which is the limit. Use a coarser mesh or image.`;
  throw new FormatError("file-limit", reason);
}

export function checkOrder(order: number): void {
  if (order <= MAX_FILE_ORDER) return;
  throw new FormatError("file-limit", `it has order ${order}; orders up to ${MAX_FILE_ORDER} are read.`);
}

export function checkFileSize(length: number): void {
  if (length <= MAX_FILE_BYTES) return;
  throw new FormatError("file-limit", `it is larger than ${MAX_FILE_BYTES / 2 ** 30} GiB, which is the limit.`);
}
