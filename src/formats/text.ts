import { isAscii } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { InputError, messageOf } from "../base/errors.js";

const MOST_BYTES = 500e6;

/** The characters that Windows-1252 puts at 0x80–0x9f, which not every Node 20 decodes. */
const WINDOWS_EXTRAS = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";

export function readBytes(path: string): Buffer {
  try {
    const status = statSync(path);
    if (status.isDirectory()) throw new Error("it is a folder. Name a file in it");
    if (status.size > MOST_BYTES) throw new Error("it is over 500 MB, which is more than can be solved");
    return readFileSync(path);
  } catch (error) {
    const missing = (error as NodeJS.ErrnoException).code === "ENOENT";
    throw new InputError(`${path}: ${missing ? "no such file. Check the name and the folder" : messageOf(error)}.`);
  }
}

/** The byte order, if the bytes are UTF-16 with a mark or begin with plain letters. */
export function utf16Order(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0 && bytes[3] === 0))
    return "utf-16le";
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] !== 0 && bytes[2] === 0))
    return "utf-16be";
  return undefined;
}

/** Windows-1252. An edit in a second editor can leave UTF-8 letters beside it, which start with Â or Ã there. */
function legacyText(latin1: string): string {
  return latin1.replace(/[\xc2\xc3][\x80-\xbf]|[\x80-\x9f]/g, (found) =>
    found.length > 1 ? Buffer.from(found, "latin1").toString() : WINDOWS_EXTRAS[found.charCodeAt(0) - 0x80],
  );
}

/** Western text has no runs of accented letters and signs, but other code pages read as Windows-1252 do. */
export const looksGarbled = (text: string): boolean => /[\xa1-\xff]{4}/.test(text);

function withPlainLineEnds(bytes: Uint8Array): string {
  const kept = Buffer.allocUnsafe(bytes.length);
  let length = 0;
  for (let i = 0; i < bytes.length; i++) {
    const first = i;
    while (bytes[i] === 0x0d) i++;
    for (let k = first; k < i && bytes[i] !== 0x0a; k++) kept[length++] = 0x0a;
    if (i < bytes.length) kept[length++] = bytes[i];
  }
  return kept.toString("latin1", 0, length);
}

/** Text from UTF-8, UTF-16 or Windows-1252, with plain spaces, plain line ends and composed accents. */
export function decode(bytes: Uint8Array): string {
  const order = utf16Order(bytes);
  // A long record is plain ASCII, and each needless pass over it would make a copy.
  if (!order && isAscii(bytes) && !bytes.includes(0x1a)) return withPlainLineEnds(bytes);
  let text: string;
  try {
    text = new TextDecoder(order ?? "utf-8", { fatal: !order }).decode(bytes);
  } catch {
    text = legacyText(Buffer.from(bytes).toString("latin1"));
  }
  return text
    .replace(/\r*\n|\r/g, "\n")
    .replace(/[\u00a0\u2009\u202f]/g, " ")
    .replace(/[\ufeff\u200b]/g, "")
    .replaceAll("\u001a", "")
    .normalize("NFC");
}

export const isArchive = (bytes: Buffer): boolean => bytes.subarray(0, 4).toString("latin1") === "PK\u0003\u0004";

export function readText(path: string, bytes: Buffer = readBytes(path)): string {
  if (isArchive(bytes))
    throw new InputError(`${path}: this is a workbook or an archive, not text. Save it as plain text.`);
  if (bytes.subarray(0, 4).toString("hex") === "d0cf11e0")
    throw new InputError(
      `${path}: this is an old or a protected workbook. Save it as .xlsx without a password, or as CSV.`,
    );
  return decode(bytes);
}
