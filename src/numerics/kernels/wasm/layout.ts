// AssemblyScript: addressing shared by the kernels. All arrays are byte offsets into one linear memory.

// @inline
export function int(array: usize, index: i32): i32 {
  return load<i32>(array + (index << 2));
}

// @inline
export function setInt(array: usize, index: i32, value: i32): void {
  store<i32>(array + (index << 2), value);
}

/** Where a panel's diagonal block starts. Its rows follow 128 bytes later. */
// @inline
export function blockOf(values: usize, rowStart: usize, panel: i32): usize {
  return values + ((<usize>(4 * panel + int(rowStart, panel))) << 5);
}

/** a·b + c·d in both lanes */
// @inline
export function twoProducts(a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.add(f64x2.mul(a, b), f64x2.mul(c, d));
}

// @inline
export function firsts(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

// @inline
export function seconds(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}
