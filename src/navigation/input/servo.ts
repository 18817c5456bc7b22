/** How a servo or a motor follows its target. */
export interface Dynamics {
  readonly timeConstantS: number;
  readonly backlash?: number;
  readonly rateLimitPerS?: number;
}

/** From a change of target on. The shaft moves towards it without turning back, and the output follows once it is pushed. */
class Knot {
  // NaN from the start tells V8 that these hold fractions, which makes a knot several times cheaper.
  timeS = NaN;
  shaft = NaN;
  output = NaN;
  /** Of the output, up to this instant. */
  integral = NaN;
  target = NaN;
  /** Times since the knot: until when the shaft is at its rate limit, and from when it pushes. */
  limitedS = NaN;
  contactS = NaN;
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
    const last = this.knots.at(-1);
    if (last && timeS <= last.timeS) return this.aim(last, target);
    const knot = new Knot();
    knot.timeS = timeS;
    knot.shaft = last ? this.shaftAt(last, timeS - last.timeS) : target;
    knot.output = last ? this.outputAt(last, timeS - last.timeS, knot.shaft) : target;
    knot.integral = last ? this.integralAt(last, timeS - last.timeS, knot.shaft) : 0;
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

  // These three take the shaft's position at that time, since it costs an exponential.
  private shaftIntegral(knot: Knot, sinceS: number, shaft: number): number {
    const rampS = Math.min(sinceS, knot.limitedS);
    const ramped = this.shaftAt(knot, rampS);
    return (
      ((knot.shaft + ramped) / 2) * rampS + knot.target * (sinceS - rampS) - this.lagS * (shaft - ramped)
    );
  }

  private outputAt(knot: Knot, sinceS: number, shaft: number): number {
    return sinceS <= knot.contactS
      ? knot.output
      : shaft - Math.sign(knot.target - knot.shaft) * this.halfPlay;
  }

  private integralAt(knot: Knot, sinceS: number, shaft: number): number {
    const { integral, output, contactS } = knot;
    if (sinceS <= contactS) return integral + output * sinceS;
    const free = contactS && this.shaftIntegral(knot, contactS, this.shaftAt(knot, contactS));
    const pushed = this.shaftIntegral(knot, sinceS, shaft) - free;
    const behind = Math.sign(knot.target - knot.shaft) * this.halfPlay * (sinceS - contactS);
    return integral + output * contactS + pushed - behind;
  }

  private integralTo(timeS: number): number {
    // Times only creep backwards, so old knots can go and memory stays constant.
    if (this.cursor > 512) [this.knots, this.cursor] = [this.knots.slice(this.cursor - 256), 256];
    const { knots } = this;
    while (this.cursor + 1 < knots.length && knots[this.cursor + 1].timeS <= timeS) this.cursor++;
    while (this.cursor > 0 && knots[this.cursor].timeS > timeS) this.cursor--;
    const knot = knots[this.cursor];
    return this.integralAt(knot, timeS - knot.timeS, this.shaftAt(knot, timeS - knot.timeS));
  }

  mean(centreS: number, widthS: number): number {
    const before = this.integralTo(centreS - widthS / 2);
    return (this.integralTo(centreS + widthS / 2) - before) / widthS;
  }
}
