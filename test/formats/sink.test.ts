import { expect, it } from "vitest";
import { bytesWritten, Sink } from "../../server/src/formats/sink";
import { random, textOf } from "./samples";

it("prints every double as String does", () => {
  const next = random(3);
  const uniform = () => (next(2 ** 26) * 2 ** 26 + next(2 ** 26)) / 2 ** 52;
  const values = [0, -0, 5e-324, Number.MAX_VALUE, 0.1 + 0.2, 1 / 3, 999999999999999.9, -1.2345678901234567e-6];
  for (let i = 0; i < 200_000; i++) {
    const value = (uniform() - 0.5) * 10 ** (next(26) - 8);
    values.push(value, Number(value.toPrecision(1 + next(16))));
  }
  const anyBits = Uint16Array.from({ length: 800_000 }, () => next(2 ** 16));
  for (const value of new Float64Array(anyBits.buffer)) values.push(value);
  for (let k = -1074; k < 1024; k++) {
    for (const round of [2 ** k, Number(`1e${k}`)])
      for (let n = -3; n <= 3; n++) values.push(round * (1 + n * 2 ** -53));
  }
  const printed = textOf(bytesWritten((out) => out.realLines(Float64Array.from(values), 1))).split("\n");
  expect(values.filter((value, i) => printed[i] !== String(value))).toEqual([]);
});

it("passes a long file on in small parts, whole", () => {
  const data = Uint8Array.from({ length: 3_000_002 }, (_, i) => i * i);
  const text = "é中😀".repeat(400_000);
  const parts: Buffer[] = [];
  const write = (out: Sink) => {
    out.text(text);
    out.base64(data);
    for (let i = 0; i < 300_000; i++) {
      out.integer(i);
      out.endLine();
    }
  };
  Sink.pour(write, (bytes) => parts.push(Buffer.from(bytes)));
  const lines = Array.from({ length: 300_000 }, (_, i) => `${i}\n`).join("");
  expect(Buffer.concat(parts).equals(Buffer.from(text + Buffer.from(data).toString("base64") + lines))).toBe(true);
  expect(Math.max(...parts.map(({ length }) => length))).toBeLessThanOrEqual(2 ** 20);
});

it("prints long runs of lines under labels that count up", () => {
  const next = random(4);
  const edges = [0, 2 ** 31 - 2, ...Array.from({ length: 9 }, (_, k) => [10 ** (k + 1) - 2, 10 ** (k + 1) - 1]).flat()];
  const rows = Array.from({ length: 70_000 }, (_, k) => [edges[k % edges.length], next(2 ** 30), next(1000)]);
  const points = rows.map((row) => row.map((n) => n / -7));
  const printed = bytesWritten((out) => {
    out.labelledLines({
      count: rows.length,
      firstLabel: 5,
      prefix: [11, 0],
      numbers: Int32Array.from(rows.flat()),
      offset: 1,
    });
    out.labelledLines({ count: 0, firstLabel: 1 });
    out.labelledLines({ count: 2, firstLabel: 99_999_999 });
    out.realLines(Float64Array.from(points.flat()), 3, 1);
  });
  const wanted = [
    ...rows.map((row, k) => [5 + k, 11, 0, ...row.map((n) => n + 1)]),
    [99_999_999],
    [100_000_000],
    ...points.map((point, k) => [1 + k, ...point]),
    [],
  ].map((line) => line.join(" "));
  const lines = textOf(printed).split("\n");
  expect(lines.length).toBe(wanted.length);
  expect(lines.filter((line, k) => line !== wanted[k])).toEqual([]);
});
