declare module "fmin/index.js" {
  export function nelderMead(f: (x: number[]) => number, start: number[], options: object): unknown;
  export function conjugateGradient(
    f: (x: number[], gradient: number[]) => number,
    start: number[],
    options: object,
  ): unknown;
}
