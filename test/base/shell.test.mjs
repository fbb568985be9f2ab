import { expect, test } from "vitest";
import { posixWord, windowsWord } from "../../src/base/shell.ts";

test("a POSIX word is quoted unless it is plain", () => {
  expect(["a.b=1,2", "", "$x", "it's o'clock"].map(posixWord)).toEqual([
    "a.b=1,2",
    "''",
    "'$x'",
    "'it'\\''s o'\\''clock'",
  ]);
});

test("a Windows word doubles its quotes, and the backslashes before one", () => {
  expect(["C:\\a.b", "-a.b", "a,b", "a b\\", 'a\\"b"'].map(windowsWord)).toEqual([
    "C:\\a.b",
    '"-a.b"',
    '"a,b"',
    '"a b\\\\"',
    '"a\\\\""b"""',
  ]);
});
