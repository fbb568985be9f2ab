/** Whether a triangle lies wholly in a disc about the origin. `corners` holds x and y of its three corners. */
export function isInDisc(corners: Float64Array, radius: number): boolean {
  for (let c = 0; c < 6; c += 2)
    if (corners[c] * corners[c] + corners[c + 1] * corners[c + 1] > radius * radius) return false;
  return true;
}

/** Whether even the box about a triangle misses that disc. */
export function isClearOfDisc(corners: Float64Array, radius: number): boolean {
  const x = Math.max(0, Math.min(corners[0], corners[2], corners[4]), -Math.max(corners[0], corners[2], corners[4]));
  const y = Math.max(0, Math.min(corners[1], corners[3], corners[5]), -Math.max(corners[1], corners[3], corners[5]));
  return x * x + y * y > radius * radius;
}

/**
 * The area that a counter-clockwise triangle shares with a disc about the origin, which must not be strictly
 * inside it. `slopes` receives the area's derivative by each of the corners' coordinates.
 */
export function areaInDisc(corners: Float64Array, radius: number, slopes?: Float64Array): number {
  let area = 0;
  let crossed = false;
  // The angles of the sectors are added by multiplying complex numbers. Their sum is less than a half turn.
  let real = 1;
  let imaginary = 0;
  slopes?.fill(0);
  for (let a = 0; a < 6; a += 2) {
    const b = a === 4 ? 0 : a + 2;
    const x = corners[a] / radius;
    const y = corners[a + 1] / radius;
    const dx = corners[b] / radius - x;
    const dy = corners[b + 1] / radius - y;
    const squared = dx * dx + dy * dy;
    const nearest = -(x * dx + y * dy) / squared;
    const halfChord = Math.sqrt(Math.max(0, nearest * nearest - (x * x + y * y - 1) / squared));
    const enter = Math.min(1, Math.max(0, nearest - halfChord));
    const leave = Math.min(1, Math.max(0, nearest + halfChord));

    // Seen from the centre, a side covers a triangle where it is inside the disc and sectors where it is not.
    const cross = x * dy - y * dx;
    area += (leave - enter) * cross;
    for (let part = 0; part < 2; part++) {
      const from = part === 0 ? 0 : leave;
      const to = part === 0 ? enter : 1;
      if (to === from) continue;
      const cosine = (x + from * dx) * (x + to * dx) + (y + from * dy) * (y + to * dy);
      const sine = (to - from) * cross;
      const turned = real * cosine - imaginary * sine;
      imaginary = real * sine + imaginary * cosine;
      real = turned;
    }

    crossed ||= leave > enter;
    if (!slopes) continue;
    const toEnd = (radius * (leave * leave - enter * enter)) / 2;
    const toStart = radius * (leave - enter) - toEnd;
    slopes[a] += toStart * dy;
    slopes[a + 1] -= toStart * dx;
    slopes[b] += toEnd * dy;
    slopes[b + 1] -= toEnd * dx;
  }
  return crossed ? ((area + Math.atan2(imaginary, real)) * radius * radius) / 2 : 0;
}
