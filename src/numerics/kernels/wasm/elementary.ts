// AssemblyScript: its own elementary functions, for ../elementary.ts.

export function tanOf(x: f64): f64 {
  return Math.tan(x);
}

export function expOf(x: f64): f64 {
  return Math.exp(x);
}

export function logOf(x: f64): f64 {
  return Math.log(x);
}

export function log1pOf(x: f64): f64 {
  return Math.log1p(x);
}

export function cbrtOf(x: f64): f64 {
  return Math.cbrt(x);
}

export function atan2Of(y: f64, x: f64): f64 {
  return Math.atan2(y, x);
}

export function powOf(x: f64, y: f64): f64 {
  return x ** y;
}

export function expm1Of(x: f64): f64 {
  return Math.expm1(x);
}
