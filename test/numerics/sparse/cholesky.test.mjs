import fc from "fast-check";
import { Matrix, solve } from "ml-matrix";
import { expect, test } from "vitest";
import { counting, graphOf, orderForElimination, renumberedEnds } from "../../../src/numerics/kernels/routines.ts";
import { Cholesky } from "../../../src/numerics/sparse/cholesky.ts";
import { Network } from "../../../src/numerics/sparse/network.ts";

const range = (count) => Array.from({ length: count }, (_, i) => i);

/** A connected graph whose last vertex is held. */
const networks = fc.integer({ min: 2, max: 45 }).chain((size) =>
  fc.array(fc.nat(size - 1), { maxLength: 6 * size }).map((extra) => {
    const tree = range(size - 1).flatMap((i) => [i, Math.min(size - 1, i + 1 + (extra[i] ?? 0))]);
    const graph = graphOf(size, Int32Array.from([...tree, ...extra.slice(extra.length % 2)]), 2);
    const network = new Network(graph, 1);
    network.weights[0].set(range(graph.items.length).map((k) => 1 + ((7 * k) % 11)));
    const dense = Matrix.zeros(size, size);
    for (const i of range(size)) {
      for (let k = graph.start[i]; k < graph.start[i + 1]; k++) {
        const [j, weight] = [graph.items[k], network.weights[0][k]];
        dense
          .set(i, j, -weight)
          .set(j, i, -weight)
          .set(i, i, dense.get(i, i) + weight)
          .set(j, j, dense.get(j, j) + weight);
      }
    }
    return { size, graph, network, dense };
  }),
);

test("products and block solves agree with dense algebra", () => {
  const property = fc.property(networks, fc.integer({ min: 1, max: 7 }), ({ size, graph, network, dense }, count) => {
    const loads = range(count).map((k) => Float64Array.from(range(size), (i) => Math.sin(i + 3 * k)));
    const products = loads.map(() => new Float64Array(size));
    network.multiply(network.weights[0], loads, products);
    const cholesky = new Cholesky(graph, size - 1);
    expect(cholesky.factor(network.weights[0])).toBe(true);
    const solutions = loads.map((load) => load.slice());
    cholesky.solve(solutions);
    loads.forEach((load, k) => {
      const product = dense.mmul(Matrix.columnVector([...load]));
      const solution = solve(dense.subMatrix(0, size - 2, 0, size - 2), Matrix.columnVector([...load.subarray(0, -1)]));
      expect(
        Matrix.columnVector([...products[k]])
          .sub(product)
          .norm(),
      ).toBeLessThan(1e-10);
      expect(
        Matrix.columnVector([...solutions[k].subarray(0, -1)])
          .sub(solution)
          .norm(),
      ).toBeLessThan(1e-10);
    });
  });
  fc.assert(property, { seed: 1, numRuns: 80 });
});

test("a partial factorization extends the remaining values to a solution without sources", () => {
  const property = fc.property(networks, fc.nat(), ({ size, graph, network, dense }, pick) => {
    const eliminated = pick % size;
    const cholesky = new Cholesky(graph, size, eliminated);
    cholesky.eliminate(network.weights[0]);
    const kept = Float64Array.from(range(size - eliminated), Math.cos);
    const all = Float64Array.from([...range(eliminated).fill(0), ...kept]);
    cholesky.extend(all);
    const currents = dense.mmul(Matrix.columnVector([...all])).to1DArray();
    const { graph: remaining, weights } = cholesky.remainder(counting(0, kept.length), kept.length);
    const reduced = new Network(remaining, 1);
    reduced.weights[0].set(weights);
    const reducedCurrents = new Float64Array(kept.length);
    reduced.multiply(reduced.weights[0], [kept], [reducedCurrents]);
    currents.forEach((current, i) => {
      expect(current).toBeCloseTo(i < eliminated ? 0 : reducedCurrents[i - eliminated], 9);
    });
  });
  fc.assert(property, { seed: 2, numRuns: 80 });
});

test("fixed matrices in bundles give the products of the networks that they add up", () => {
  const property = fc.property(networks, ({ size, graph, network }) => {
    const first = network.weights[0].slice();
    const second = first.map((_, k) => Math.sin(k));
    const fixed = [first, second].map((weights) => ({ graph, weights }));
    const packed = new Network(graph, 1, fixed);
    const [none] = packed.weights;
    const vectors = [Math.cos, Math.sqrt].map((entry) => Float64Array.from(range(size), entry));
    const [both, pair] = range(2).map(() => range(2).map(() => new Float64Array(size)));
    packed.multiplyBoth(
      none,
      none,
      [
        [1e-5, 1],
        [2, -3],
      ],
      vectors[0],
      both,
    );
    packed.multiply(none, vectors, pair, [1, -3]);
    for (const [got, vector, a, b] of [
      [both[0], vectors[0], 1e-5, 2],
      [both[1], vectors[0], 1, -3],
      [pair[0], vectors[0], 1, -3],
      [pair[1], vectors[1], 1, -3],
    ]) {
      const product = new Float64Array(size);
      network.weights[0].set(first.map((own, k) => a * own + b * second[k]));
      network.multiply(network.weights[0], [vector], [product]);
      for (const i of range(size)) expect(got[i]).toBeCloseTo(product[i], 10);
    }
  });
  fc.assert(property, { seed: 6, numRuns: 60 });
});

test("an indefinite or singular matrix is refused", () => {
  const graph = graphOf(3, Int32Array.of(0, 1, 1, 2), 2);
  expect(new Cholesky(graph, 2).factor(Float64Array.of(1, -2))).toBe(false);
  expect(new Cholesky(graph, 3).factor(Float64Array.of(1, 2))).toBe(false);
});

test("a factor that reuses its leading part, and solves in parts, equals a new one, whichever weights change", () => {
  const property = fc.property(networks, fc.nat(), fc.array(fc.nat()), ({ size, graph, network }, pick, changes) => {
    const [weights] = network.weights;
    const kept = new Cholesky(graph, size - 1, pick % size);
    for (const edge of changes) {
      weights[edge % graph.items.length] *= 3;
      const [reused, fresh] = [kept, new Cholesky(graph, size - 1)].map((cholesky) => {
        const solution = Float64Array.from(range(size), Math.cos);
        expect(cholesky.factor(weights)).toBe(true);
        if (cholesky === kept) for (const part of ["reduce", "solveRest", "extend"]) cholesky[part](solution);
        else cholesky.solve([solution]);
        return [...solution, ...cholesky.diagonal.subarray(0, -1), 1e15 * cholesky.inaccuracy()];
      });
      for (const [i, value] of reused.entries()) expect(value).toBeCloseTo(fresh[i], 7);
    }
  });
  fc.assert(property, { seed: 5, numRuns: 60 });
});

test("the ordering is a permutation that puts no vertex among those detachable without its rank", () => {
  const property = fc.property(networks, ({ size, graph }) => {
    const ranks = Uint8Array.from(range(size), (i) => [2, 0, 0, 1, 0, 1, 0][i % 7]);
    const { position, detachable } = orderForElimination(graph, ranks);
    expect([...position].sort((a, b) => a - b)).toEqual(range(size));
    expect(range(size).filter((i) => ranks[i] > 0 && position[i] < detachable[ranks[i] - 1])).toEqual([]);
  });
  fc.assert(property, { seed: 3, numRuns: 80 });
});

test("on a grid the ordering leaves under a third of a banded factor", () => {
  const side = 150;
  const ends = range(side * side).flatMap((i) => [i, i % side ? i - 1 : i, i, i >= side ? i - side : i]);
  const graph = graphOf(side * side, Int32Array.from(ends), 2);
  const { position } = orderForElimination(graph, new Uint8Array(graph.size));
  const ordered = graphOf(side * side, renumberedEnds(graph, position), 2);
  expect(new Cholesky(ordered, side * side - 1).bytes).toBeLessThan(new Cholesky(graph, side * side - 1).bytes / 3);
});

test.each([0, 1, 2, 3, 4])(
  "a pivot that is lost in rounding is refused in column %d, and one that nearly is tells so",
  (column) => {
    // A chain whose one weak link follows this column, so that its pivot is that link's weight.
    const graph = graphOf(6, Int32Array.from(range(5).flatMap((i) => [i, i + 1])), 2);
    const weightsWith = (weak) => Float64Array.from(range(5), (edge) => (edge === column ? weak : 1));
    for (const split of [0, 5]) {
      const cholesky = new Cholesky(graph, 5, split);
      expect(cholesky.factor(weightsWith(column === 0 ? 0 : 1e-15))).toBe(false);
      expect(cholesky.factor(weightsWith(1e-6))).toBe(true);
      expect(cholesky.inaccuracy() / (10 * Number.EPSILON) / (column === 0 ? 2 : 1e6)).toBeCloseTo(1, 4);
    }
  },
);

test("a held vertex gets no value, and a product may leave out the vertices before one", () => {
  const graph = graphOf(4, Int32Array.of(0, 1, 1, 2, 2, 3), 2);
  const network = new Network(graph, 2);
  const [a, b] = network.weights;
  a.set([1, 2, 4]);
  b.set([5, 0, -1]);
  const cholesky = new Cholesky(graph, 3);
  cholesky.factor(a);
  const loads = range(3).map(() => Float64Array.of(4, 0, 0, 9));
  cholesky.solve(loads.slice(1));
  cholesky.solveRest(loads[0]);
  for (const load of loads) expect([...load]).toEqual([7, 3, 1, 0].map((value) => expect.closeTo(value, 12)));
  const [vector, products] = [Float64Array.of(1, 10, 100, 1000), range(3).map(() => new Float64Array(4).fill(7))];
  network.multiply(a, [vector], [products[0]], [], 1);
  network.multiplyBoth(a, b, [], vector, products.slice(1));
  expect(products.map(String)).toEqual(["7,-180,-3420,3600", "-9,-171,-3420,3600", "-45,45,900,-900"]);
});

test("the later the split, the less is left to solve and to factor again", () => {
  const graph = graphOf(17, Int32Array.from(range(16).flatMap((i) => [i, i + 1])), 2);
  // Four panels of four lines, of which all but the last have one more row.
  const factors = [0, 8, 16].map((split) => new Cholesky(graph, 16, split));
  expect(factors.map(({ restShare }) => 19 * restShare)).toEqual([19, 9, 0].map((lines) => expect.closeTo(lines, 12)));
  expect(factors.map(({ cost }) => cost)).toEqual([4, 1 + (3 * 9) / 19, 1].map((cost) => expect.closeTo(cost, 1)));
});
