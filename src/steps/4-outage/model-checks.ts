import { bisector, greatest, mean, range, sum, variance } from 'd3-array';
import type { CompiledObservation } from '../../kalman/compile-filter.js';
import type { FilterListener } from '../../kalman/filter.js';
import { apply, clamp, triple } from '../../math/vector.js';
import { bodyFromReading, TRIADS } from '../../model/imu-axes.js';
import { XYZ } from '../../model/navigation-space.js';
import { AID_NAMES } from '../../navigation/sensors/list.js';
import type { VdmFilter } from '../../navigation/filters/vdm-filter.js';
import type { InnovationCheck, SignalFit } from '../results.js';
import type { FlightReplay } from './replay.js';
import { RUNAWAY } from './thresholds.js';

const BIN_S = 0.12;
const BINS_PER_HORIZON = 8;
const SHOWN_S = 30;
const SIGNALS = [
  ...XYZ.map((axis) => ({ signal: `specific force ${axis}`, unit: 'm/s²' })),
  ...['roll', 'pitch', 'yaw'].map((axis) => ({ signal: `${axis} acceleration`, unit: 'rad/s²' })),
];

/** Once a second, flies the model for a second on the commands alone, beside what the IMU then measured. */
export class OpenLoopCheck {
  private readonly bins: { timeS: number; measured: number[]; predicted: number[] }[] = [];
  private next = 0;

  constructor(private readonly replay: FlightReplay) {}

  visit(filter: VdmFilter, index: number): void {
    if (index < this.next) return;
    const epochsPerBin = this.replay.epochsIn(BIN_S);
    const count = epochsPerBin * BINS_PER_HORIZON;
    this.next = index + count;
    const epochs = this.replay.epochs.slice(index, index + count + 1);
    if (
      epochs.length <= count ||
      epochs.some(({ actuation }) => !actuation) ||
      epochs.some(({ imuLost }) => imuLost)
    )
      return;
    const measured = epochs.map(({ imu }) => imu);
    const predicted = [
      measured[0],
      ...filter.explore(() => epochs.slice(1).map((epoch) => filter.predictOpenLoop(epoch))),
    ];
    // Flown on by itself, the model can run away in a stall; so can it where it is wrong, but there all else shows it.
    if (!predicted.flat().every((value) => Math.abs(value) < RUNAWAY)) return;
    const { imu } = this.replay.platform.sensors;
    const [fromAccelerometer, fromGyro] = TRIADS.map((triad) => bodyFromReading(imu, triad));
    for (let first = 0; first < count; first += epochsPerBin) {
      const last = first + epochsPerBin;
      const spanS = epochs[last].timeS - epochs[first].timeS;
      const binned = (readings: readonly (readonly number[])[]): number[] => {
        const inBin = readings.slice(first + 1, last + 1);
        const forceMps2 = triple((axis) => mean(inBin, (reading) => reading[axis]) as number);
        const spinUpRadps2 = triple((axis) => (readings[last][3 + axis] - readings[first][3 + axis]) / spanS);
        return [...apply(fromAccelerometer, forceMps2), ...apply(fromGyro, spinUpRadps2)];
      };
      this.bins.push({
        timeS: epochs[first].timeS + spanS / 2,
        measured: binned(measured),
        predicted: binned(predicted),
      });
    }
  }

  fits(): SignalFit[] {
    const { bins } = this;
    if (bins.length === 0) return [];
    const after = (timeS: number): number =>
      bisector((bin: (typeof bins)[number]) => bin.timeS).left(bins, timeS);
    const [firstS, lastS] = [bins[0].timeS, bins[bins.length - 1].timeS];
    const parts = range(firstS, Math.max(firstS + 1, lastS - SHOWN_S), SHOWN_S / 2).map((startS) =>
      bins.slice(after(startS), after(startS + SHOWN_S)),
    );
    return SIGNALS.map((signal, i) => {
      const spread = (part: typeof bins): number => variance(part, ({ measured }) => measured[i]) ?? 0;
      // A stretch that is mostly a gap is not lively.
      const shown = greatest(parts, (part) => spread(part) * part.length) as typeof bins;
      const unexplained =
        sum(bins, ({ measured, predicted }) => (measured[i] - predicted[i]) ** 2) / bins.length;
      return {
        ...signal,
        rSquared: spread(bins) > 0 ? 1 - unexplained / spread(bins) : 0,
        timeS: Float64Array.from(shown, ({ timeS }) => timeS),
        measured: Float64Array.from(shown, ({ measured }) => measured[i]),
        predicted: Float64Array.from(shown, ({ predicted }) => predicted[i]),
      };
    });
  }
}

const SENSORS: readonly (readonly [sensor: string, observation: string, first: number, end?: number])[] = [
  ['accelerometers', 'imu', 0, 3],
  ['gyros', 'imu', 3, 6],
  ['GNSS position', 'position', 0, 3],
  ['GNSS velocity', 'velocity', 0, 3],
  // `result.json` has always spelt out the barometer.
  ...AID_NAMES.map((name) => [name === 'baro' ? 'barometer' : name, name, 0] as const),
];

/** Sums the squares and lag-one products of a filter's innovations. */
export class InnovationTally implements FilterListener {
  private readonly tallies;

  constructor(private readonly filter: VdmFilter) {
    this.tallies = SENSORS.map(([sensor, name, first, givenEnd]) => {
      const observation = filter.model.compiled.observations.get(name);
      const end = givenEnd ?? observation?.size ?? 0;
      const sums = { count: 0, squares: 0, products: 0, previous: new Float64Array(end) };
      return { sensor, observation, first, end, ...sums };
    });
  }

  innovated(observation: CompiledObservation): void {
    for (const tally of this.tallies) {
      if (tally.observation !== observation) continue;
      for (let i = tally.first; i < tally.end; i++) {
        // Clipped, so that a few rejected outliers do not decide the figure.
        const innovation = clamp(this.filter.kalman.memory[observation.innovations + i], -10, 10);
        tally.count++;
        tally.squares += innovation ** 2;
        tally.products += innovation * tally.previous[i];
        tally.previous[i] = innovation;
      }
    }
  }

  checks(): InnovationCheck[] {
    return this.tallies
      .filter(({ squares }) => squares > 0)
      .map(({ sensor, count, squares, products }) => ({
        sensor,
        normalisedVariance: squares / count,
        autocorrelation: products / squares,
      }));
  }
}
