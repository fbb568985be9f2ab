import { latin1Text, utf8Text } from "../base/bytes.js";
import { InputError } from "../base/errors.js";

export type Warn = (message: string) => void;

export const MOST_FILE_BYTES = 500e6;

/** The files that the engine may read. `read` throws an InputError if it cannot. */
export interface Files {
  read(path: string): Uint8Array;
  exists(path: string): boolean;
  /** The path of a file that the file at `path` names as `written`. */
  beside(path: string, written: string): string;
}

/** The characters that Windows-1252 puts at 0x80–0x9f, which not every Node 20 decodes. */
const WINDOWS_EXTRAS = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";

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
    found.length > 1
      ? utf8Text(Uint8Array.from(found, (letter) => letter.charCodeAt(0)))
      : WINDOWS_EXTRAS[found.charCodeAt(0) - 0x80],
  );
}

/** Western text has no runs of accented letters and signs, but other code pages read as Windows-1252 do. */
export const looksGarbled = (text: string): boolean => /[\xa1-\xff]{4}/.test(text);

/** Undefined unless all is ASCII, without the end-of-file mark of DOS. */
function asciiWithPlainLineEnds(bytes: Uint8Array): string | undefined {
  const kept = new Uint8Array(bytes.length);
  let length = 0;
  for (let i = 0; i < bytes.length; i++) {
    const first = i;
    while (bytes[i] === 0x0d) i++;
    for (let k = first; k < i && bytes[i] !== 0x0a; k++) kept[length++] = 0x0a;
    if (bytes[i] > 0x7f || bytes[i] === 0x1a) return undefined;
    if (i < bytes.length) kept[length++] = bytes[i];
  }
  return utf8Text(kept.subarray(0, length));
}

/** Text from UTF-8, UTF-16 or Windows-1252, with plain spaces, plain line ends and composed accents. */
export function decode(bytes: Uint8Array): string {
  const order = utf16Order(bytes);
  // A long record is plain ASCII, and each needless pass over it would make a copy.
  let text = order ? undefined : asciiWithPlainLineEnds(bytes);
  if (text !== undefined) return text;
  try {
    text = new TextDecoder(order ?? "utf-8", { fatal: !order }).decode(bytes);
  } catch {
    text = legacyText(latin1Text(bytes));
  }
  return text
    .replace(/\r+\n?/g, (ends) => (ends.endsWith("\n") ? "\n" : "\n".repeat(ends.length)))
    .replace(/[\u00a0\u2009\u202f]/g, " ")
    .replace(/[\ufeff\u200b]/g, "")
    .replaceAll("\u001a", "")
    .normalize("NFC");
}

export const isArchive = (bytes: Uint8Array): boolean => latin1Text(bytes.subarray(0, 4)) === "PK\u0003\u0004";

export function plainText(path: string, bytes: Uint8Array): string {
  if (isArchive(bytes))
    throw new InputError(`${path}: this is a workbook or an archive, not text. Save it as plain text.`);
  if (latin1Text(bytes.subarray(0, 4)) === "\xd0\xcf\x11\xe0")
    throw new InputError(
      `${path}: this is an old or a protected workbook. Save it as .xlsx without a password, or as CSV.`,
    );
  return decode(bytes);
}
