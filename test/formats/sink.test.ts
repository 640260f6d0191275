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
  for (let k = -30; k < 60; k++) {
    for (const round of [2 ** k, Number(`1e${k}`)])
      for (let n = -3; n <= 3; n++) values.push(round * (1 + n * 2 ** -53));
  }
  const printed = textOf(bytesWritten((out) => values.forEach((value) => out.real(value)))).split(" ");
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

it("prints lines of coordinates that repeat as it prints each alone", () => {
  const next = random(4);
  const known = [
    0,
    -0,
    ...Array.from({ length: 9000 }, (_, k) => (next(2 ** 20) / (k % 7 ? -7 : 8)) * 10 ** -next(14)),
  ];
  const points = Array.from({ length: 60_000 }, () => [0, 1, 2].map(() => known[next(known.length)]));
  const list = Float64Array.from(points.flat());
  const lines = textOf(bytesWritten((out) => points.forEach((_, k) => out.realLine(list, 3 * k, 3)))).split("\n");
  expect(points.filter((point, k) => lines[k] !== point.join(" "))).toEqual([]);
});
