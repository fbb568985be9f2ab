// Random designs at test voltages, and an audit of their solutions that shares no code with the solver.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const VACUUM = 8.8541878128e-12;
const GAMMA = 1 - Math.SQRT1_2;
export const DESIGN_DIMENSIONS = 16;
/** An audit beyond this is a wrong result. */
export const MOST_IMBALANCE = 1e-4;

const between = (low, high, share) => low * (high / low) ** share;
const oneOf = (items, share) => items[Math.floor(share * items.length)];
const softplus = (x) => Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));

/** Each gives the study's keys and the law as a formula. */
const LAWS = {
  fgm: ([p, q, r, s]) => {
    const [a1, a2, a4] = [between(1e-12, 1e-8, p), between(4e5, 2e6, q), between(100, 1e4, r)];
    const a3 = 2.1e6 + 7.9e6 * s;
    const rise = (field, knee) => softplus((Math.log(a4) * (field - knee)) / a2);
    return [{ law: "fgm", a1, a2, a3, a4 }, (field) => a1 * Math.exp(rise(field, a2) - rise(field, a3))];
  },
  exponential: ([p, q]) => {
    const [base, field] = [between(1e-15, 1e-9, p), between(5e4, 1e6, q)];
    return [{ law: "exponential", base, field }, (strength) => base * Math.exp(strength / field)];
  },
  power: ([p, q, r]) => {
    const [base, field, exponent] = [between(1e-12, 1e-8, p), between(4e5, 2e6, q), between(2, 40, r)];
    return [{ law: "power", base, field, exponent }, (strength) => base * (1 + (strength / field) ** exponent)];
  },
  // Through two points, the table's cubic in ln σ starts level and ends with the slope of their secant.
  table: ([p, q, r], folder) => {
    const [low, from, rise] = [between(1e-12, 1e-8, p), between(3e5, 1.5e6, q), between(2, 20, r)];
    const file = join(folder, `law-${process.pid}.csv`);
    mkdirSync(folder, { recursive: true });
    writeFileSync(file, `E (V/m),sigma (S/m)\n${from},${low}\n${from + 1e6},${low * Math.exp(rise)}\n`);
    const shape = (t) => (t < 0 ? 0 : t > 1 ? t : t * t * (2 - t));
    return [{ law: "table", file }, (field) => low * Math.exp(rise * shape((field - from) / 1e6))];
  },
  constant: ([p]) => [between(1e-14, 1e-3, p), () => between(1e-14, 1e-3, p)],
};

/** A joint under an impulse, from `DESIGN_DIMENSIONS` shares between 0 and 1. `folder` takes a table's file. */
export function randomDesign(shares, folder) {
  const [law, scheme, steps, crest, dc, wave, grading, thickness, length, span, polar, ...parameters] = shares;
  const name = oneOf(["fgm", "fgm", "fgm", "fgm", "exponential", "power", "table", "constant"], law);
  const [conductivity, formula] = LAWS[name](parameters, folder);
  const [impulse, crestAt] = oneOf(
    [
      ["lightning", 2e-6],
      ["lightning", 2e-6],
      ["switching", 250e-6],
    ],
    wave,
  );
  const polarizes = polar < 0.2;
  const study = {
    geometry: {
      template: "cable-joint",
      refinement: between(0.25, 0.5, shares[15]),
      thickness: between(1.5e-3, 6e-3, thickness),
      length: between(0.15, 0.35, length),
    },
    materials: {
      xlpe: { conductivity: 1e-15, relativePermittivity: 2.3 },
      sir: { conductivity: 5e-13, relativePermittivity: 2.9 },
      fgm: { conductivity, relativePermittivity: polarizes ? { law: "power", base: 10, field: 2e6, exponent: 2 } : 10 },
    },
    electrodes: {
      hv: { dc: oneOf([0, 320e3, 320e3, 320e3], dc), [impulse]: { crest: 1.2e6 * (2 * crest - 1) } },
      ground: { dc: 0 },
    },
    time: {
      end: crestAt * between(1, 100, span),
      steps: Math.round(between(5, 200, steps)),
      scheme: oneOf(["euler", "sdirk2"], scheme),
      firstStep: grading < 0.5 ? crestAt / 25 : undefined,
    },
    quantities: { losses: { type: "jouleEnergy" } },
    variables: { epsilon: { path: "materials.sir.relativePermittivity", min: 2, max: 4 } },
  };
  const materials = {
    xlpe: [() => 1e-15, () => 2.3 * VACUUM],
    sir: [() => 5e-13, () => 2.9 * VACUUM],
    fgm: [formula, (field) => 10 * VACUUM * (polarizes ? 1 + (field / 2e6) ** 2 : 1)],
  };
  return { name, study, materials };
}

/** The nodal currents and charges of a potential, and its Joule power. */
function fluxesOf({ triangles, regions }, xy, materials, potential) {
  const [current, charge] = [0, 1].map(() => new Float64Array(potential.length));
  let power = 0;
  for (const [region, members] of regions) {
    const [sigma, epsilon] = materials[region];
    for (const t of members) {
      const [a, b, c] = [triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]];
      const [bx, by] = [xy[2 * b] - xy[2 * a], xy[2 * b + 1] - xy[2 * a + 1]];
      const [cx, cy] = [xy[2 * c] - xy[2 * a], xy[2 * c + 1] - xy[2 * a + 1]];
      const [twice, toB, toC] = [bx * cy - cx * by, potential[b] - potential[a], potential[c] - potential[a]];
      const [ex, ey] = [(toB * cy - toC * by) / twice, (toC * bx - toB * cx) / twice];
      const volume = (Math.PI * twice * (xy[2 * a] + xy[2 * b] + xy[2 * c])) / 3;
      const field = Math.sqrt(ex * ex + ey * ey);
      const [atB, atC] = [(volume * (ex * cy - ey * cx)) / twice, (volume * (ey * bx - ex * by)) / twice];
      const [conducts, stores] = [sigma(field), epsilon(field)];
      current[a] -= conducts * (atB + atC);
      current[b] += conducts * atB;
      current[c] += conducts * atC;
      charge[a] -= stores * (atB + atC);
      charge[b] += stores * atB;
      charge[c] += stores * atC;
      power += conducts * field * field * volume;
    }
  }
  return { current, charge, power };
}

/**
 * How far a solved run is from conserving current and energy, at its worst stage, and from its own losses.
 * Each is a share: of the electrodes' currents, of the power that they deliver and hold, and of the losses.
 */
export function audit({ system, stages, trajectory, readings, model }, materials) {
  const { mesh } = system.device.shape;
  const onElectrode = new Int8Array(system.coordinates.length / 2);
  for (const name of ["hv", "ground"]) for (const node of mesh.curves.get(name)) onElectrode[node] = 1;
  const states = stages.map(({ index }) => {
    const potential = system.discretization.atNodes(trajectory.at(index));
    return { potential, ...fluxesOf(mesh, system.coordinates, materials, potential) };
  });
  const worst = { current: 0, energy: 0, losses: 0 };
  // Q(state) − Q(before) + Σ duration · I = 0 at every node that is not on an electrode.
  const balance = (state, before, flows) => {
    let [left, through, work] = [0, 0, 0];
    for (let i = 0; i < onElectrode.length; i++) {
      let moved = before ? state.charge[i] - before.charge[i] : 0;
      let size = before ? Math.abs(state.charge[i]) + Math.abs(before.charge[i]) : 0;
      for (const [duration, { current }] of flows) {
        moved += duration * current[i];
        size += duration * Math.abs(current[i]);
      }
      if (onElectrode[i]) through += size;
      else {
        left += Math.abs(moved);
        work += state.potential[i] * moved;
      }
    }
    if (through === 0 && left === 0) return;
    const swing = Math.max(...state.potential.map(Math.abs));
    worst.current = Math.max(worst.current, left / through);
    worst.energy = Math.max(worst.energy, Math.abs(work) / (swing * through));
  };
  balance(states[0], undefined, [[1, states[0]]]);
  let losses = 0;
  model.times.slice(1).forEach((time, n) => {
    const step = time - model.times[n];
    if (model.problem.time.scheme === "euler") {
      balance(states[n + 1], states[n], [[step, states[n + 1]]]);
      losses += (step * (states[n].power + states[n + 1].power)) / 2;
      return;
    }
    const [before, inner, after] = states.slice(2 * n, 2 * n + 3);
    balance(inner, before, [[GAMMA * step, inner]]);
    balance(after, before, [
      [(1 - GAMMA) * step, inner],
      [GAMMA * step, after],
    ]);
    losses += step * ((1 - GAMMA) * inner.power + GAMMA * after.power);
  });
  worst.losses = Math.abs(readings.losses.value / losses - 1);
  return worst;
}
