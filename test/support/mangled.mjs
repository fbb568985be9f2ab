import { seeded } from "./seeded.mjs";

const ODD_WORDS = [
  "",
  "0",
  "-1",
  "1",
  "2",
  "1e308",
  "-1e14",
  "1e-300",
  "1e-9",
  "NaN",
  "99999999",
  "0.5",
  "x",
  "ENDSEC",
  "INSERT",
  "pair",
];

/** A text cut off, or with a few of its words, lines or bytes changed. The result depends on the seed alone. */
export function mangled(text, seed) {
  const random = seeded(seed);
  const below = (count) => Math.floor(random() * count);
  const kind = seed % 6;
  if (kind === 0) return Buffer.from(text.slice(0, below(text.length)));
  if (kind === 1) {
    const bytes = Buffer.from(text);
    for (let count = 1 + below(4); count > 0; count--) bytes[below(bytes.length)] = below(256);
    return bytes;
  }
  const lines = text.split("\n");
  for (let count = 1 + below(3); count > 0; count--) {
    // In a DXF file, a pair of lines can go or be repeated, and a value can change, without spoiling the codes.
    const at = 2 * below(lines.length / 2 - 1);
    const words = lines[at + 1].split(/(\s+)/);
    const word = 2 * below(words.length / 2);
    if (kind === 2) lines.splice(at, 2 * below(2), ...(random() < 0.5 ? [] : lines.slice(at, at + 2 * below(9))));
    else if (kind === 3) words[word] = ODD_WORDS[below(ODD_WORDS.length)];
    else if (/^-?[\d.]+$/.test(words[word]))
      words[word] = String(
        kind === 4 ? words[word] * 10 ** (below(9) - 4) : Number(words[word]) + (random() - 0.5) * 10 ** (below(7) - 4),
      );
    if (kind > 2) lines[at + 1] = words.join("");
  }
  return Buffer.from(lines.join("\n"));
}
