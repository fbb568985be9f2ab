import fc from "fast-check";
import { expect, test } from "vitest";
import { fromBase64, latin1Text, toBase64 } from "../../src/base/bytes.ts";

test("base64 and Latin-1 agree with Node's own", () => {
  const agree = fc.property(fc.uint8Array({ maxLength: 300, size: "max" }), (bytes) => {
    expect(toBase64(bytes)).toBe(Buffer.from(bytes).toString("base64"));
    expect(fromBase64(toBase64(bytes))).toEqual(bytes);
    expect(latin1Text(bytes)).toBe(Buffer.from(bytes).toString("latin1"));
  });
  fc.assert(agree, { seed: 1 });
});
