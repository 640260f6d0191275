import fc from "fast-check";
import { expect, it } from "vitest";
import { decodeText } from "../../server/src/formats/decode";
import { Scanner } from "../../server/src/formats/scanner";
import { bytesWritten } from "../../server/src/formats/sink";
import { bytesOf, textOf } from "./samples";

const TEXT = "# Größe “5 €”\ngeometry = circle(radius = 1)";
const utf32 = (text: string) => new Uint8Array(Uint32Array.from(text, (c) => c.codePointAt(0)!).buffer);

it.each([
  ["UTF-8", bytesOf(TEXT)],
  ["UTF-8 with a mark", bytesOf(`\ufeff${TEXT}`)],
  ["UTF-16 LE with a mark", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
  ["UTF-16 BE with a mark", Buffer.from(`\ufeff${TEXT}`, "utf16le").swap16()],
  ["UTF-16 LE", Buffer.from(TEXT, "utf16le")],
  ["UTF-16 BE", Buffer.from(TEXT, "utf16le").swap16()],
  ["UTF-32 with a mark", utf32(`\ufeff${TEXT}`)],
  ["Windows-1252", Buffer.from(TEXT.replace("“5 €”", "\x935 \x80\x94"), "latin1")],
])("decodes %s", (_, bytes) => {
  expect(decodeText(bytes)).toBe(TEXT);
});

it("decodes the other lines as UTF-8 where one line is not", () => {
  expect(decodeText(Buffer.concat([bytesOf("let côté\n"), Buffer.from("# é\n", "latin1"), bytesOf("é")]))).toBe(
    "let côté\n# é\né",
  );
});

it("reads every decimal as JavaScript does", () => {
  const decimal = fc.stringMatching(/^[+-]?(\d{1,12}\.?\d{0,9}|\.\d{1,17})(e[+-]?\d{1,2})?$/);
  const agrees = fc.property(decimal, (text) => new Scanner(bytesOf(text)).number("x") === Number(text));
  fc.assert(agrees, { seed: 1, numRuns: 3000 });
});

it("writes numbers exactly, across the ends of its chunks", () => {
  let expected = "";
  const bytes = bytesWritten((out) => {
    for (let i = 0; i < 60_000; i++) {
      const [whole, real] = [Math.floor((2 ** 31 - 1) / (1 + i * i * 3)), Math.tan(i) * 10 ** ((i % 60) - 30)];
      out.integer(whole);
      out.real(real);
      out.endLine();
      expected += `${whole} ${real}\n`;
    }
  });
  expect(textOf(bytes) === expected).toBe(true);
});
