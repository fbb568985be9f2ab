import { expect, test } from "vitest";
import { utf8Bytes } from "../../src/base/bytes.ts";
import { readScriptText } from "../../src/formats/gmsh/script-text.ts";
import { decode, looksGarbled, plainText } from "../../src/formats/text.ts";
import { checkStudySize, parseYaml, yamlWarnings } from "../../src/formats/yaml.ts";
import { refusalOf } from "../support/refusal.mjs";

test("text is the same in every encoding and with every line end", () => {
  const little = Buffer.from("µ\r\n2\r3", "utf16le");
  for (const bytes of [
    little,
    Buffer.from(little).swap16(),
    Buffer.from("µ\r\r\n2\r3\x1a", "latin1"),
    utf8Bytes("\ufeffµ\n2\n3"),
  ])
    expect(decode(bytes)).toBe("µ\n2\n3");
  expect(decode(utf8Bytes("a\r\rb\r\r\nc\r"))).toBe("a\n\nb\nc\n");
  expect(decode(Uint8Array.of(0x80, 0x96, 0xc2, 0xb5, 0xb0))).toBe("€–µ°");
});

test("a second YAML document is found at its marker, past an opening one", () => {
  expect(parseYaml("---\na: 1\nb: 2\n---\nc: 3").split).toEqual({
    line: 4,
    message: expect.stringMatching(/^"---" ends/),
  });
  expect(parseYaml("a: 1\n---\n").split).toBeUndefined();
  expect(parseYaml('1: a\n"1": b').errors.map(({ line }) => line)).toEqual([2]);
});

test("YAML that may be misread is named by its path", () => {
  const text = "a:\n  - [1,2]\n  - [1,5, 2]\n  - 007: x\n    b:\n    c: null";
  const found = yamlWarnings(parseYaml(text).document.contents, text, []).map(
    ({ path, message }) => `${path.join(".")} ${message}`,
  );
  expect(found).toEqual(
    [/^a.1 is read as 3 values/, /^a.2.7 the name 007 is read as 7/, /^a.2.b has no value/].map((pattern) =>
      expect.stringMatching(pattern),
    ),
  );
});

test("keys in comments do not count towards a study's size", () => {
  expect(refusalOf(() => checkStudySize("s.yaml", `# a: 1\n${"a: 1\n".repeat(10_001)}`))).toContain("about 10001 keys");
  expect(() => checkStudySize("s.yaml", "a: 1\n".repeat(10_000))).not.toThrow();
});

test("a script's numeric constants and relative files are found once each, outside comments", () => {
  const texts = {
    "a.geo":
      'DefineConstant[ r = {2, Name "x = 1"}, label = {"t"}, h = 3 ]; other = 1;\n// Include "c.geo";\nInclude "sub\\b.geo"; Merge "p.step"; Merge "/d.geo"; Include "gone.geo";',
    "sub/b.geo": 'DefineConstant[ h = 1, w = 2 ]; Include "a.geo";',
    "p.step": "DefineConstant[ z = 1 ];",
    "c.geo": "",
    "/d.geo": "",
  };
  const files = {
    read: (path) => utf8Bytes(texts[path]),
    exists: (path) => path in texts,
    beside: (_, written) => written,
  };
  expect(readScriptText(files, "a.geo")).toEqual({
    files: ["a.geo", "sub/b.geo", "p.step"],
    constants: ["r", "h", "w"],
  });
});

test("UTF-16 is known by its mark alone, and odd spaces and split accents become plain", () => {
  const marked = Buffer.from("\ufeffσκ", "utf16le");
  expect([marked, Buffer.from(marked).swap16()].map(decode)).toEqual(["σκ", "σκ"]);
  expect(decode(utf8Bytes("1\u202f000\u00a0u\u0308\u200b"))).toBe("1 000 ü");
  expect(["Größe", "Ïîëå"].map(looksGarbled)).toEqual([false, true]);
  expect(refusalOf(() => plainText("s.yaml", utf8Bytes("PK\u0003\u0004")))).toMatch(
    /^s.yaml: this is a workbook or an archive/,
  );
});

test("an empty first document is skipped, an end mark is named, and merged keys may repeat", () => {
  expect(parseYaml("---\n---\na: 1").document.toJS()).toEqual({ a: 1 });
  expect(parseYaml("a: 1\n...\nb: 2").split).toEqual({ line: 2, message: expect.stringMatching(/^"...", like/) });
  const text = 'a: &a { x: 1 }\nb:\n  <<: *a\n  <<: { y: }\n  7: ["1,5", 2]';
  const { document, errors } = parseYaml(text);
  expect([errors, yamlWarnings(document.contents, text, []).map(({ path }) => path)]).toEqual([[], [["b", "y"]]]);
});

test.each(
  [
    ["x".repeat(2e6), "x", "over 2 MB"],
    ["[ {".repeat(49), "[[", "nested too deeply"],
    ['"a":1,'.repeat(10_000), '"a":1', "about 10001 keys"],
  ].map(([text, more, fault]) => [fault, text, more]),
)("a study is refused only once it is %s", (fault, text, more) => {
  expect(() => checkStudySize("s.yaml", text)).not.toThrow();
  expect(refusalOf(() => checkStudySize("s.yaml", text + more))).toContain(fault);
});
