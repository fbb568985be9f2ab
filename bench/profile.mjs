import { importSource } from "../scripts/import-source.mjs";
import { judge, median, PAPER, paperMesh, show } from "./support.mjs";

const SOURCES = [
  "node/host",
  "physics/model/model",
  "physics/sensitivity/adjoint",
  "physics/electric/matrices",
  "numerics/sparse/cholesky",
  "physics/terms/elements",
  "physics/terms/triangle-flux",
];

async function paperModel() {
  paperMesh();
  const source = await importSource(...SOURCES.map((name) => `src/${name}.ts`));
  const study = source.loadStudy(PAPER);
  return {
    ...source,
    model: new source.Model(
      study.cases[""],
      study.variables.map(({ parameter }) => parameter),
    ),
  };
}

function secondsOf(work) {
  const started = performance.now();
  work();
  return (performance.now() - started) / 1000;
}

/** GB/s of the C library's vectorized search through a buffer: what one core can read at all. */
function readingRate(bytes) {
  const buffer = Buffer.alloc(bytes, 1);
  return bytes / 1e9 / median(Array.from({ length: 15 }, () => secondsOf(() => buffer.indexOf(0))));
}

export async function profile() {
  const { model, adjoint, Cholesky, Matrices, Elements, TriangleFlux } = await paperModel();
  const spent = {};
  for (const [owner, method, label] of [
    [Cholesky, "solve", "triangular solves"],
    [Matrices, "factor", "factorizations"],
    [Elements, "takeField", "laws, fluxes and tangents"],
    [Elements, "addFlux", "laws, fluxes and tangents"],
    [Elements, "addStiffness", "laws, fluxes and tangents"],
    [TriangleFlux, "update", "laws, fluxes and tangents"],
    [TriangleFlux, "logPartials", "laws, fluxes and tangents"],
    [Matrices, "multiply", "matrix products"],
    [Matrices, "multiplyBoth", "matrix products"],
  ]) {
    const original = owner.prototype[method];
    owner.prototype[method] = function (...args) {
      let result;
      const seconds = secondsOf(() => {
        result = original.apply(this, args);
      });
      spent[label] = (spent[label] ?? 0) + seconds;
      return result;
    };
  }
  let run;
  const rounds = Array.from({ length: 15 }, () => ({
    forward: secondsOf(() => {
      run = model.solve();
    }),
    backward: secondsOf(() => adjoint(run)),
  }));
  const total = rounds.reduce((sum, { forward, backward }) => sum + forward + backward, 0);
  const {
    matrices: { cholesky },
    free,
    size,
  } = model.discretization;
  show(`forward run (${free} unknowns left after condensation)`, median(rounds.map(({ forward }) => forward)), "s");
  show(
    `backward sweep (${run.work.factorizations} factorizations and ${run.work.solves} solves in both)`,
    median(rounds.map(({ backward }) => backward)),
    "s",
  );
  judge(
    "backward over forward, two quantities",
    median(rounds.map(({ forward, backward }) => backward / forward)),
    "",
    { most: 1 },
  );
  for (const [label, seconds] of Object.entries(spent)) show(`share of ${label}`, (100 * seconds) / total, "%");
  show(
    "share of vector updates, sums and all else",
    100 - (100 * Object.values(spent).reduce((a, b) => a + b)) / total,
    "%",
  );

  const [one, both] = [["losses"], ["losses", "criticalField"]].map((names) =>
    median([1, 2, 3, 4, 5].map(() => secondsOf(() => adjoint(run, names)))),
  );
  show("most that a second core could save, with one quantity each", both - one, "s");
  const vector = new Float64Array(size);
  const rate =
    (2 * cholesky.bytes) /
    1e9 /
    median(Array.from({ length: 200 }, () => secondsOf(() => cholesky.solve([vector.fill(1)]))));
  show(`a triangular solve reads its ${(cholesky.bytes / 1e6).toFixed(1)} MB factor at`, rate, "GB/s");
  show("share of one core's bandwidth to main memory", (100 * rate) / readingRate(1 << 29), "%");
  show(
    "share of one core's bandwidth to a cached buffer of that size",
    (100 * rate) / readingRate(cholesky.bytes),
    "%",
  );
}

export async function memory() {
  const { model, adjoint } = await paperModel();
  const resident = Array.from({ length: 200 }, (_, round) => {
    adjoint(model.solve(model.start.with(1, model.start[1] * (1 + round / 1000))));
    return process.memoryUsage().rss / 2 ** 20;
  });
  const [early, late] = [resident.slice(10, 50), resident.slice(160)].map((part) => Math.max(...part));
  judge("largest resident memory over 200 gradients", Math.max(...resident), "MB", { most: 600 });
  judge("that of the last 40 over that of gradients 10 to 50", late / early, "", { most: 1.1 });
}
