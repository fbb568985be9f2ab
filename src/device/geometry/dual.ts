/** A number with its derivative in one direction, so that a template's formulas also give dX/dp exactly. */
export class Dual {
  constructor(
    readonly value: number,
    readonly rate: number = 0,
  ) {}

  plus(other: Dual): Dual {
    return new Dual(this.value + other.value, this.rate + other.rate);
  }

  minus(other: Dual): Dual {
    return new Dual(this.value - other.value, this.rate - other.rate);
  }

  times(factor: number): Dual {
    return new Dual(this.value * factor, this.rate * factor);
  }

  /** this · numerator / denominator */
  scaledBy(numerator: Dual, denominator: Dual): Dual {
    const ratio = numerator.value / denominator.value;
    const ratioRate = (numerator.rate - ratio * denominator.rate) / denominator.value;
    return new Dual(this.value * ratio, this.rate * ratio + this.value * ratioRate);
  }

  power(exponent: number): Dual {
    const value = this.value ** exponent;
    return new Dual(value, (exponent * value * this.rate) / this.value);
  }

  /** The point at `share` of the way from here to `other`. */
  towards(other: Dual, share: number): Dual {
    return new Dual(this.value + share * (other.value - this.value), this.rate + share * (other.rate - this.rate));
  }

  /** A smooth stand-in for the smaller of two positive numbers, always a little below both. */
  softMin(other: Dual): Dual {
    return this.power(-8)
      .plus(other.power(-8))
      .power(-1 / 8);
  }
}
