/** How a servo or a motor follows its target. */
export interface Dynamics {
  readonly timeConstantS: number;
  readonly backlash?: number;
  readonly rateLimitPerS?: number;
}

/** From a change of target on. The shaft moves towards it without turning back, and the output follows once it is pushed. */
interface Knot {
  readonly timeS: number;
  readonly shaft: number;
  readonly output: number;
  /** Of the output, up to this instant. */
  readonly integral: number;
  target: number;
  /** Times since the knot: until when the shaft is at its rate limit, and from when it pushes. */
  limitedS: number;
  contactS: number;
}

/** The exact response of a first-order lag with a rate limit and backlash to targets that are held. */
export class Servo {
  private knots: Knot[] = [];
  private cursor = 0;
  private readonly lagS: number;
  private readonly halfPlay: number;
  private readonly limitPerS: number;

  constructor({ timeConstantS, backlash = 0, rateLimitPerS = Infinity }: Dynamics) {
    [this.lagS, this.halfPlay, this.limitPerS] = [timeConstantS, backlash / 2, rateLimitPerS];
  }

  get commanded(): boolean {
    return this.knots.length > 0;
  }

  command(timeS: number, target: number): void {
    const last: Knot | undefined = this.knots[this.knots.length - 1];
    if (last && timeS <= last.timeS) return this.aim(last, target);
    const knot = {
      timeS,
      shaft: last ? this.shaftAt(last, timeS - last.timeS) : target,
      output: last ? this.outputAt(last, timeS - last.timeS) : target,
      integral: last ? this.integralAt(last, timeS - last.timeS) : 0,
      target,
      limitedS: 0,
      contactS: 0,
    };
    this.aim(knot, target);
    this.knots.push(knot);
  }

  private aim(knot: Knot, target: number): void {
    const { lagS, limitPerS, halfPlay } = this;
    const way = Math.abs(target - knot.shaft);
    const slack = Math.max(0, halfPlay + Math.sign(target - knot.shaft) * (knot.output - knot.shaft));
    knot.target = target;
    knot.limitedS = Math.max(0, way / limitPerS - lagS);
    const limitedWay = knot.limitedS && limitPerS * knot.limitedS;
    if (halfPlay === 0) knot.contactS = 0;
    else if (slack >= way) knot.contactS = Infinity;
    else if (slack <= limitedWay) knot.contactS = slack / limitPerS;
    else knot.contactS = knot.limitedS + lagS * Math.log((way - limitedWay) / (way - slack));
  }

  private shaftAt({ shaft, target, limitedS }: Knot, sinceS: number): number {
    const rampS = Math.min(sinceS, limitedS);
    const ramped = rampS > 0 ? shaft + Math.sign(target - shaft) * this.limitPerS * rampS : shaft;
    return sinceS > limitedS
      ? target + (ramped - target) * Math.exp((limitedS - sinceS) / this.lagS)
      : ramped;
  }

  private shaftIntegral(knot: Knot, sinceS: number): number {
    const rampS = Math.min(sinceS, knot.limitedS);
    const ramped = this.shaftAt(knot, rampS);
    const lagged = this.lagS * (this.shaftAt(knot, sinceS) - ramped);
    return ((knot.shaft + ramped) / 2) * rampS + knot.target * (sinceS - rampS) - lagged;
  }

  private outputAt(knot: Knot, sinceS: number): number {
    if (sinceS <= knot.contactS) return knot.output;
    return this.shaftAt(knot, sinceS) - Math.sign(knot.target - knot.shaft) * this.halfPlay;
  }

  private integralAt(knot: Knot, sinceS: number): number {
    const { integral, output, contactS } = knot;
    if (sinceS <= contactS) return integral + output * sinceS;
    const pushed = this.shaftIntegral(knot, sinceS) - (contactS && this.shaftIntegral(knot, contactS));
    const behind = Math.sign(knot.target - knot.shaft) * this.halfPlay * (sinceS - contactS);
    return integral + output * contactS + pushed - behind;
  }

  private integralTo(timeS: number): number {
    // Times only creep backwards, so old knots can go and memory stays constant.
    if (this.cursor > 512) [this.knots, this.cursor] = [this.knots.slice(this.cursor - 256), 256];
    const { knots } = this;
    while (this.cursor + 1 < knots.length && knots[this.cursor + 1].timeS <= timeS) this.cursor++;
    while (this.cursor > 0 && knots[this.cursor].timeS > timeS) this.cursor--;
    return this.integralAt(knots[this.cursor], timeS - knots[this.cursor].timeS);
  }

  mean(centreS: number, widthS: number): number {
    const before = this.integralTo(centreS - widthS / 2);
    return (this.integralTo(centreS + widthS / 2) - before) / widthS;
  }
}
