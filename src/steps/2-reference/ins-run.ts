import type { Geodetic } from '../../earth/wgs84.js';
import { InputError } from '../../errors/input-error.js';
import type { FlightInput, GnssStream, Log, Span } from '../../flight/flight.js';
import { Smoother } from '../../kalman/smoother.js';
import type { Gnss, Platform } from '../../model/platform.js';
import { align, ALIGNMENT_S } from '../../navigation/filters/alignment.js';
import { withReceiver } from '../../navigation/filters/effective.js';
import { epochsOf, type Epoch } from '../../navigation/input/epochs.js';
import { InsFilter } from '../../navigation/filters/ins-filter.js';
import { forSensorsOf } from '../../replay/navigate.js';
import type { FilterSnapshot } from '../../navigation/filters/navigation-filter.js';
import { epochsIn, stepPeriodS } from '../../navigation/common/regime.js';
import { isSound, type Start } from '../../navigation/common/solution.js';

/** Once a smoother has found the first attitude, it is this good; a wider σ would only add linearisation error. */
const SMOOTHED_ATTITUDE_SIGMA_RAD = 0.03;
/** Fixes whose instants are this close to right need not be sorted into epochs again. */
const SETTLED_DELAY_S = 0.02;
const MOST_ROUNDS = 4;
/** This much of a flight is enough to find how it began. */
const OPENING_S = 120;
/** The smoother's tape takes some 10 MB a minute, so it holds one stretch at a time. All but the last are flown again for it. */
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

/** One flight's IMU with one source of fixes, ready for any number of passes of the INS. It keeps no epochs, since those of a long flight are large. */
export class InsRun {
  readonly filter: InsFilter;
  readonly periodS: number;
  /** What the epochs were sorted with. The filter's timing states are the errors of these. */
  timing: Pick<Gnss, 'delayS' | 'velocityLagS'>;
  private readonly log: Log;
  private readonly structure: Platform;
  private start!: Start;

  constructor(
    private readonly platform: Platform,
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
    let epochs = this.epochsOver(OPENING_S);
    // The first pass linearises about a coarse attitude and delay; the smoother gives better ones.
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const smooth = this.survey(platform, epochs, (index) => index === 0);
      const timing = this.estimatedTiming();
      const { start } = this;
      smooth(({ origin }) => {
        const { nedFromBody } = this.filter.pose(origin);
        const sigma = SMOOTHED_ATTITUDE_SIGMA_RAD;
        this.start = {
          ...start,
          nedFromBody,
          attitudeSigmaNedRad: round > 0 ? [sigma, sigma, sigma] : start.attitudeSigmaNedRad,
        };
      });
      const movedS =
        Math.abs(timing.delayS - this.timing.delayS) +
        Math.abs(timing.velocityLagS - this.timing.velocityLagS);
      if (movedS < SETTLED_DELAY_S && round > 0) break;
      if (movedS < SETTLED_DELAY_S) continue;
      this.timing = timing;
      epochs = this.epochsOver(OPENING_S);
    }
  }

  private fail(problem: string, cure: string): InputError {
    return new InputError(problem, cure, {
      file: this.input.flight.source,
      at: `flight "${this.input.name}"`,
    });
  }

  /** From the alignment on, over so much of the window. */
  epochsOver(lengthS: number): Epoch[] {
    const { platform } = this;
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
    return epochs.filter(({ timeS }) => timeS >= this.start.timeS);
  }

  /** Over so many steps of the usual length. With a slow IMU they take up to twice the time. */
  pass(lengthS: number): InsPass {
    const { structure, start, periodS } = this;
    return { structure, start, epochs: this.epochsOver(2 * lengthS).slice(0, Math.ceil(lengthS / periodS)) };
  }

  /** A forward pass. What it returns goes back from the last marked epoch to the first, and loads each smoothed state into the filter. */
  survey(
    platform: Platform,
    epochs: readonly Epoch[],
    marked: (index: number) => boolean,
    after?: (epoch: Epoch, index: number) => void,
  ): (visit: (mark: Mark) => void) => void {
    const { filter, structure, start } = this;
    const stretch = epochsIn(STRETCH_S, this.periodS);
    const smoother = new Smoother<Platform, Mark>(filter.kalman);
    const mark = (index: number): unknown =>
      marked(index) && smoother.mark({ epoch: epochs[index], origin: filter.origin });
    const tapedFrom = stretch * Math.floor((epochs.length - 1) / stretch);
    const checkpoints: FilterSnapshot[] = [];
    flyForward(filter, platform, { structure, start, epochs }, (epoch, index) => {
      if (index === tapedFrom) filter.kalman.listener = smoother;
      else if (index % stretch === 0) checkpoints.push(filter.snapshot());
      if (index > tapedFrom || tapedFrom === 0) mark(index);
      after?.(epoch, index);
    });
    filter.kalman.listener = undefined;
    if (!isSound(filter.pose())) {
      throw this.fail(
        'the INS diverged',
        'Check the units and axes of the IMU, and that it and the GNSS share one clock.',
      );
    }
    return (visit) => {
      smoother.sweep(visit);
      for (let first = tapedFrom - stretch; first >= 0; first -= stretch) {
        filter.restore(checkpoints[first / stretch]);
        filter.kalman.listener = smoother;
        if (first === 0) mark(0);
        for (let index = first + 1; index <= first + stretch; index++) {
          filter.step(epochs[index]);
          mark(index);
        }
        filter.kalman.listener = undefined;
        smoother.sweep(visit);
      }
    };
  }

  /** After a pass. */
  estimatedTiming(): InsRun['timing'] {
    return {
      delayS: this.timing.delayS + this.filter.value('gnss delay'),
      velocityLagS: this.timing.velocityLagS + this.filter.value('gnss velocity lag'),
    };
  }
}
