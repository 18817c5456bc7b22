import { InnovationRecorder, type Innovations } from '../../kalman/innovations.js';
import { Recording } from '../../kalman/recording.js';
import { slotOf } from '../../math/expression.js';
import type { Machine } from '../../math/program.js';
import type { Platform } from '../../model/platform.js';
import type { VdmSnapshot } from '../../navigation/filters/vdm-filter.js';
import { actuationAt, type ActuatorSeries } from './actuation-cache.js';
import type { SegmentFilter, Stretch } from './segment-filter.js';

const LANES = [0, 1];

export type Pair<T> = readonly [T, T];

export interface RecordedStretch extends Stretch {
  readonly recording: Recording;
  readonly end: VdmSnapshot;
}

/**
 * Passes for two platforms at once, one in each lane of SIMD. Both follow a recorded pass of a platform near them, and
 * accept and reject the same measurements as it did. That is also what a derivative wants.
 */
export class PairedPasses {
  private readonly machine: Machine;
  private readonly recorders: readonly InnovationRecorder[];

  constructor(readonly passes: SegmentFilter) {
    this.machine = passes.filter.model.compiled.instantiatePair();
    this.recorders = LANES.map(
      (lane) => new InnovationRecorder(this.machine, passes.scored, { lane, lanes: 2 }),
    );
  }

  /** Undefined if the filter loses lock, since each pass must then find its own way. */
  record(platform: Platform): RecordedStretch[] | undefined {
    const { passes } = this;
    const { filter } = passes;
    const series = passes.seriesOf(platform);
    passes.lostLockS = [];
    const recorded = passes.stretches().map((stretch, index) => {
      passes.enter(platform, stretch, actuationAt(series, stretch.first), index > 0);
      const recording = (filter.kalman.recorder = new Recording());
      passes.fly(platform, stretch, series, Infinity);
      filter.kalman.recorder = undefined;
      return { ...stretch, recording, end: filter.snapshot() };
    });
    return passes.lostLockS.length === 0 ? recorded : undefined;
  }

  /** As `SegmentFilter.innovations` gives them. The next call overwrites them. */
  innovations(recorded: readonly RecordedStretch[], platforms: Pair<Platform>): Innovations[] {
    const series = platforms.map((platform) => this.passes.seriesOf(platform));
    recorded.forEach((stretch, index) => {
      for (const lane of LANES)
        this.enter(lane, platforms[lane], series[lane], stretch, recorded[index - 1]?.end);
      this.replay(stretch, series);
    });
    return this.recorders.map((recorder) => recorder.take());
  }

  /** Lets the ordinary filter make the lane's start, from where the lane ended before. */
  private enter(
    lane: number,
    platform: Platform,
    series: ActuatorSeries,
    stretch: Stretch,
    lastEnd?: VdmSnapshot,
  ): void {
    const { passes } = this;
    const { filter } = passes;
    const { memory } = this.machine;
    if (lastEnd) {
      filter.restore({ ...lastEnd, memory: lastEnd.memory.map((_, slot) => memory[2 * slot + lane]) });
      filter.retune(passes.flownAs(platform));
    }
    passes.enter(platform, stretch, actuationAt(series, stretch.first), lastEnd !== undefined);
    filter.kalman.snapshot().forEach((value, slot) => (memory[2 * slot + lane] = value));
  }

  private replay(
    { recording, first, firstScored }: RecordedStretch,
    series: readonly ActuatorSeries[],
  ): void {
    const { machine, recorders, passes } = this;
    const { memory } = machine;
    const { actuators, compiled } = passes.filter.model;
    const { predict } = compiled.programs;
    const middles = actuators.map(({ middle }) => 2 * slotOf(middle));
    const ends = actuators.map(({ end }) => 2 * slotOf(end));
    let index = first;
    recording.replay(machine, {
      before(program) {
        if (program !== predict) return;
        index++;
        for (let lane = 0; lane < 2; lane++)
          for (let i = 0; i < middles.length; i++) {
            memory[middles[i] + lane] = series[lane][i][2 * index];
            memory[ends[i] + lane] = series[lane][i][2 * index + 1];
          }
      },
      after(program) {
        if (index < firstScored) return;
        for (const observation of passes.scored)
          if (observation?.programs.innovate === program)
            for (const recorder of recorders) recorder.innovated(observation);
      },
    });
  }
}
