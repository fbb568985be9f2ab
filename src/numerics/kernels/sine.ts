/**
 * Sine and cosine by the polynomials of Sun's fdlibm, which round as Node 20's do. The arcs of stored runs were meshed
 * with those, and such a run must find its very mesh again.
 */

/** (sin x − x)/x³ and (cos x − 1 + x²/2)/x⁴ in powers of x², up to π/4. */
const SINE = [
  -0.16666666666666632, 0.00833333333332249, -0.0001984126982985795, 2.7557313707070068e-6, -2.5050760253406863e-8,
  1.58969099521155e-10,
];
const COSINE = [
  0.0416666666666666, -0.001388888888887411, 2.480158728947673e-5, -2.7557314351390663e-7, 2.087572321298175e-9,
  -1.1359647557788195e-11,
];
/** π/2 in parts of 33 bits, whose multiples are exact, and what is left after each. */
const PARTS = [1.5707963267341256, 6.077100506303966e-11, 2.0222662487111665e-21];
const TAILS = [6.077100506506192e-11, 2.0222662487959506e-21, 8.4784276603689e-32];
/** Beyond this the multiples are no longer exact. */
const LARGEST_ANGLE = 8e5;

const bits = new DataView(new ArrayBuffer(8));

function highWord(x: number): number {
  bits.setFloat64(0, x);
  return bits.getInt32(0) & 0x7fffffff;
}

function polynomial(coefficients: number[], first: number, square: number): number {
  let sum = coefficients[5];
  for (let k = 4; k >= first; k--) sum = coefficients[k] + square * sum;
  return sum;
}

/** Of x + tail. */
function sineNearZero(x: number, tail: number | undefined): number {
  const square = x * x;
  const cube = square * x;
  const rest = polynomial(SINE, 1, square);
  if (tail === undefined) return x + cube * (SINE[0] + square * rest);
  return x - (square * (0.5 * tail - cube * rest) - tail - cube * SINE[0]);
}

function cosineNearZero(x: number, tail: number = 0): number {
  const [square, word] = [x * x, highWord(x)];
  // A short number near x²/2 is taken from 1 first, which is exact.
  bits.setFloat64(0, 0);
  bits.setInt32(0, word - 0x200000);
  const lead = word < 0x3fd33333 ? 0 : word > 0x3fe90000 ? 0.28125 : bits.getFloat64(0);
  return 1 - lead - (0.5 * square - lead - (square * (square * polynomial(COSINE, 0, square)) - x * tail));
}

/** The sine of an angle that is not negative, and of so many quarter turns more. */
function sineOf(angle: number, quarters: number): number {
  const word = highWord(angle);
  if (word <= highWord(Math.PI / 4)) return quarters ? cosineNearZero(angle) : sineNearZero(angle, undefined);
  const turns = Math.floor(angle * (2 / Math.PI) + 0.5);
  let high = angle - turns * PARTS[0];
  let low = turns * TAILS[0];
  for (let part = 1; part < 3; part++) {
    // Near a multiple of π/2 the leading bits cancel, and more of π is needed.
    const lost = (word >> 20) - (highWord(high - low) >> 20);
    const isNear = turns < 32 ? word === highWord((turns * Math.PI) / 2) : lost > 16;
    if (part === 1 ? !isNear : turns === 1 || lost <= 49) break;
    const [before, step] = [high, turns * PARTS[part]];
    high = before - step;
    low = turns * TAILS[part] - (before - high - step);
  }
  const [x, quarter] = [high - low, turns + quarters];
  const size = (quarter & 1 ? cosineNearZero : sineNearZero)(x, high - x - low);
  return quarter & 2 ? -size : size;
}

export function sin(x: number): number {
  if (x === 0 || !(Math.abs(x) < LARGEST_ANGLE)) return Math.sin(x);
  return x < 0 ? -sineOf(-x, 0) : sineOf(x, 0);
}

export const cos = (x: number): number => (Math.abs(x) < LARGEST_ANGLE ? sineOf(Math.abs(x), 1) : Math.cos(x));
