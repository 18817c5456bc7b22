import type { Geodetic } from '../../earth/wgs84.js';
import { InputError } from '../../errors/input-error.js';
import type { FlightInput, GnssStream, Log, Span } from '../../flight/flight.js';
import { Smoother } from '../../kalman/smoother.js';
import type { Gnss, Platform } from '../../model/platform.js';
import { align, ALIGNMENT_S } from '../../navigation/alignment.js';
import { withReceiver } from '../../navigation/effective.js';
import { epochsOf, type Epoch } from '../../navigation/epochs.js';
import { InsFilter } from '../../navigation/ins-filter.js';
import { forSensorsOf } from '../../navigation/navigate.js';
import type { FilterSnapshot } from '../../navigation/navigation-filter.js';
import { epochsIn, stepPeriodS } from '../../navigation/regime.js';
import { isSound, type Start } from '../../navigation/solution.js';

/** Once a smoother has found the first attitude, it is this good; a wider σ would only add linearisation error. */
const SMOOTHED_ATTITUDE_SIGMA_RAD = 0.03;
/** Fixes whose instants are this close to right need not be sorted into epochs again. */
const SETTLED_DELAY_S = 0.02;
const MOST_ROUNDS = 4;
/** This much of a flight is enough to find how it began. */
const OPENING_S = 120;
/** The smoother's tape takes some 10 MB a minute, so it holds one stretch at a time, which is flown again for it. */
const STRETCH_S = 120;

interface Mark {
  readonly epoch: Epoch;
  readonly origin: Geodetic;
}

/** A forward pass, as plain data that can go to another thread. */
export interface InsPass {
  /** With only the sensors that the log has. It gives the filter its states. */
  readonly structure: Platform;
  readonly start: Start;
  readonly epochs: readonly Epoch[];
}

export const filterFor = (structure: Platform): InsFilter => new InsFilter(structure, { calibrating: true });

export function flyForward(
  filter: InsFilter,
  platform: Platform,
  { start, epochs }: InsPass,
  after?: (epoch: Epoch, index: number) => void,
): void {
  filter.start(platform, start, epochs[0]);
  for (let index = 0; index < epochs.length; index++) {
    if (index > 0) filter.step(epochs[index]);
    after?.(epochs[index], index);
  }
}

/** One flight's IMU with one source of fixes, ready for any number of passes of the INS. */
export class InsRun {
  readonly filter: InsFilter;
  readonly periodS: number;
  epochs: Epoch[] = [];
  /** What the epochs were sorted with. The filter's timing states are the errors of these. */
  timing: Pick<Gnss, 'delayS' | 'velocityLagS'>;
  private readonly log: Log;
  private readonly structure: Platform;
  private start!: Start;
  /** The filter before each stretch of the last survey. */
  private checkpoints: { readonly index: number; readonly snapshot: FilterSnapshot }[] = [];

  constructor(
    platform: Platform,
    private readonly input: FlightInput,
    readonly fixes: GnssStream,
    private readonly windowS: Span,
  ) {
    const { delayS, velocityLagS } = platform.sensors.gnss;
    this.timing = { delayS, velocityLagS };
    this.periodS = stepPeriodS(platform);
    // A compass is calibrated against a calibration flight's attitude, which must therefore owe it nothing.
    const mag = input.role === 'calibration' ? undefined : input.flight.mag;
    this.log = { ...input.flight, gnss: fixes, airspeed: undefined, mag };
    this.structure = forSensorsOf(platform, this.log);
    this.filter = filterFor(this.structure);
    this.load(platform, OPENING_S);
    // The first pass linearises about a coarse attitude and delay; the smoother gives better ones.
    for (let round = 0; round < MOST_ROUNDS; round++) {
      this.survey(platform);
      const timing = this.estimatedTiming();
      const { start } = this;
      this.smooth(
        (index) => index === 0,
        ({ origin }) => {
          const { nedFromBody } = this.filter.pose(origin);
          const sigma = SMOOTHED_ATTITUDE_SIGMA_RAD;
          this.start = {
            ...start,
            nedFromBody,
            attitudeSigmaNedRad: round > 0 ? [sigma, sigma, sigma] : start.attitudeSigmaNedRad,
          };
        },
      );
      const movedS =
        Math.abs(timing.delayS - this.timing.delayS) +
        Math.abs(timing.velocityLagS - this.timing.velocityLagS);
      if (movedS < SETTLED_DELAY_S && round > 0) break;
      if (movedS < SETTLED_DELAY_S) continue;
      this.timing = timing;
      this.load(platform, OPENING_S);
    }
    this.load(platform, Infinity);
  }

  private fail(problem: string, cure: string): InputError {
    return new InputError(problem, cure, {
      file: this.input.flight.source,
      at: `flight "${this.input.name}"`,
    });
  }

  private load(platform: Platform, lengthS: number): void {
    const spanS: Span = [this.windowS[0], Math.min(this.windowS[1], this.windowS[0] + lengthS)];
    const epochs = epochsOf(
      { ...withReceiver(platform, this.timing), actuators: {} },
      this.log,
      spanS,
      this.periodS,
    );
    const count = epochsIn(ALIGNMENT_S, this.periodS);
    for (let first = 0; this.start === undefined; first += count) {
      if (first >= epochs.length) {
        throw this.fail(
          'the INS could not align: it found no stretch with IMU samples and GNSS fixes in motion',
          'Choose a window in flight.',
        );
      }
      const alignment = align(epochs.slice(first, first + count), platform.sensors.imu);
      if (alignment?.headingKnown) this.start = alignment.start;
    }
    this.epochs = epochs.filter(({ timeS }) => timeS >= this.start.timeS);
  }

  /** Over the flight's first part, or all of it. */
  pass(lengthS = Infinity): InsPass {
    const { structure, start, epochs, periodS } = this;
    return { structure, start, epochs: epochs.slice(0, Math.ceil(lengthS / periodS)) };
  }

  /** A forward pass that `smooth` can go back over. */
  survey(platform: Platform, after?: (epoch: Epoch, index: number) => void): void {
    const { filter } = this;
    const epochsPerStretch = epochsIn(STRETCH_S, this.periodS);
    this.checkpoints = [];
    flyForward(filter, platform, this.pass(), (epoch, index) => {
      if (index % epochsPerStretch === 0) this.checkpoints.push({ index, snapshot: filter.snapshot() });
      after?.(epoch, index);
    });
    if (!isSound(filter.pose())) {
      throw this.fail(
        'the INS diverged',
        'Check the units and axes of the IMU, and that it and the GNSS share one clock.',
      );
    }
  }

  /** From the last marked epoch to the first, loads its smoothed state into the filter. */
  smooth(marked: (index: number) => boolean, visit: (mark: Mark) => void): void {
    const { filter, epochs } = this;
    const smoother = new Smoother<Platform, Mark>(filter.kalman);
    const mark = (index: number): unknown =>
      marked(index) && smoother.mark({ epoch: epochs[index], origin: filter.origin });
    let last = epochs.length - 1;
    for (const { index: first, snapshot } of this.checkpoints.toReversed()) {
      filter.restore(snapshot);
      filter.kalman.listener = smoother;
      if (first === 0) mark(0);
      for (let index = first + 1; index <= last; index++) {
        filter.step(epochs[index]);
        mark(index);
      }
      filter.kalman.listener = undefined;
      smoother.sweep(visit);
      last = first;
    }
  }

  /** After a pass. */
  estimatedTiming(): InsRun['timing'] {
    return {
      delayS: this.timing.delayS + this.filter.value('gnss delay'),
      velocityLagS: this.timing.velocityLagS + this.filter.value('gnss velocity lag'),
    };
  }
}
