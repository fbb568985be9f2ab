import { sumOf, times } from "../../base/vectors.js";
import { type ColumnRates, Distribution, LOG_SCALE, type Site } from "../../device/materials/distribution.js";
import type { Columns } from "../../device/materials/law.js";
import { isNonlinear, type Property } from "../../device/materials/material.js";
import { addProducts, axpy, NONE } from "../../numerics/kernels/routines.js";
import type { Allocate } from "../../numerics/kernels/workspace.js";
import { bindLaw, columnsOfLaw, type ElementLaw } from "./bound-law.js";
import type { Elements } from "./elements.js";
import type { LossSink, Term, TermSums } from "./term.js";

/** The columns that the terms of these properties need on their elements. */
export const roomFor = (properties: Property[]): number => sumOf(properties.map(({ law }) => 4 + columnsOfLaw(law)));

/** What all terms on linear triangles share: a material law, evaluated on each element by the SIMD kernels. */
export abstract class TriangleTerm implements Term {
  readonly distribution: Distribution;
  readonly nonlinear: boolean;
  readonly secant: Float64Array;
  readonly bend: Float64Array;
  protected readonly scratch: Float64Array;
  private readonly law: ElementLaw;
  /** Each element's volume, times the factors on its law. */
  private readonly measure: Float64Array;
  private partials: Columns | undefined;
  private arePartialsStale = false;

  constructor(
    readonly elements: Elements,
    private readonly property: Property,
    site: Site,
  ) {
    this.distribution = new Distribution(property, site);
    this.nonlinear = isNonlinear(property);
    this.law = bindLaw(property.law, this.distribution.parameters, property.table, elements);
    [this.measure, this.secant, this.bend, this.scratch] = times(4, () => elements.column());
    this.takeFactors();
    this.update(1);
  }

  abstract takeState(state: Float64Array): void;
  abstract addResidual(nodal: Float64Array): void;
  abstract addParameterRate(change: ColumnRates, sign: number, nodal: Float64Array, losses?: LossSink): void;
  abstract addShapeRate(velocity: Float64Array, sign: number, nodal: Float64Array, losses?: LossSink): void;

  /** Puts each element's part of multiplier · R + Σ weights · losses into `scratch`, and adds it to `total`. */
  protected abstract pair(
    multiplier: Float64Array,
    weights: Float64Array,
    total: Float64Array,
    stress?: Float64Array,
  ): void;

  warm(temperatures: Float64Array): void {
    this.distribution.warm(temperatures);
    this.takeFactors();
    if (!this.nonlinear) this.update(1);
  }

  update(drive: number): void {
    const { secant, bend, measure, scratch } = this;
    const { field, count, kernels } = this.elements;
    if (drive !== 1) axpy(scratch.fill(0), drive, field);
    this.law.evaluate(drive === 1 ? field : scratch, secant, bend);
    kernels.takeTangent(count, field.byteOffset, measure.byteOffset, secant.byteOffset, bend.byteOffset, drive);
    this.arePartialsStale = this.nonlinear;
  }

  adjointSums(names: string[], moves: boolean, allocate: Allocate): TermSums {
    const { elements } = this;
    const columns = Object.fromEntries([...names, LOG_SCALE].map((name) => [name, allocate(elements.count)]));
    const stress = moves ? allocate(3 * elements.count) : undefined;
    return {
      columns,
      add: (multiplier, weights = NONE) => {
        const partials = this.logPartials();
        this.pair(multiplier, weights, columns[LOG_SCALE], stress);
        for (const name of names) if (name !== LOG_SCALE) addProducts(columns[name], this.scratch, partials[name]);
      },
      addByNodes: (nodes) => stress && elements.addShapeGradient(columns[LOG_SCALE], stress, nodes),
    };
  }

  /** d ln(property)/d(column) at the last `update`. */
  protected logPartials(): Columns {
    const { elements, law, distribution } = this;
    if (this.partials && this.arePartialsStale) law.logPartials(elements.field);
    this.partials ??= { ...law.logPartials(elements.field), [LOG_SCALE]: new Float64Array(elements.count).fill(1) };
    this.arePartialsStale = false;
    return Object.assign(this.partials, distribution.thermalColumns);
  }

  private takeFactors(): void {
    const { count, volume, kernels } = this.elements;
    if (this.property.thermal) this.measure.set(this.distribution.logFactors);
    else this.measure.fill(0);
    kernels.takeMeasure(count, volume.byteOffset, this.measure.byteOffset, this.property.factor);
  }
}
