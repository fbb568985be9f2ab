/**
 * The area that a counter-clockwise triangle shares with a disc about the origin. `corners` holds x and y of
 * its three corners, and `slopes` receives the area's derivative with respect to each of them.
 */
export function areaInDisc(corners: Float64Array, radius: number, slopes: Float64Array): number {
  let area = 0;
  let crossed = false;
  slopes.fill(0);
  for (let a = 0; a < 6; a += 2) {
    const b = (a + 2) % 6;
    const x = corners[a];
    const y = corners[a + 1];
    const dx = corners[b] - x;
    const dy = corners[b + 1] - y;
    const squared = dx * dx + dy * dy;
    const nearest = -(x * dx + y * dy) / squared;
    const halfChord = Math.sqrt(Math.max(0, nearest * nearest - (x * x + y * y - radius * radius) / squared));
    const enter = Math.min(1, Math.max(0, nearest - halfChord));
    const leave = Math.min(1, Math.max(0, nearest + halfChord));

    // Seen from the centre, a side covers a triangle where it is inside the disc and sectors where it is not.
    const cross = x * dy - y * dx;
    area += ((leave - enter) * cross) / 2;
    let angle = 0;
    if (enter > 0) angle += Math.atan2(enter * cross, x * (x + enter * dx) + y * (y + enter * dy));
    if (leave < 1) angle += Math.atan2((1 - leave) * cross, (x + leave * dx) * (x + dx) + (y + leave * dy) * (y + dy));
    area += (angle * radius * radius) / 2;

    crossed ||= leave > enter;
    const toEnd = (leave * leave - enter * enter) / 2;
    const toStart = leave - enter - toEnd;
    slopes[a] += toStart * dy;
    slopes[a + 1] -= toStart * dx;
    slopes[b] += toEnd * dy;
    slopes[b + 1] -= toEnd * dx;
  }
  // Without a crossing the sectors cancel or make the whole disc; this drops their rounding error.
  return crossed || area > radius * radius ? area : 0;
}
