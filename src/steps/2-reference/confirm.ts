import { bisectLeft, deviation, greatest, median } from 'd3-array';
import type { GnssStream, WindowedFlight } from '../../flight/flight.js';
import { soundFixes } from '../../flight/sound-fixes.js';
import { isWithin } from '../../flight/spans.js';
import type { Platform } from '../../model/platform.js';
import type { SteeringRole } from '../../model/terms.js';
import { withReceiver } from '../../navigation/filters/effective.js';
import { clockFault, type Fault, type Suspicion } from '../../screening/fault.js';
import { describeSpan } from '../../screening/signals.js';
import { HOPELESS_OFFSET_S, TOLERATED_OFFSET_S } from '../../screening/thresholds.js';
import type { FlightReference } from '../results.js';
import { firstTiming, withSurfaceTiming } from '../segments/first-timing.js';
import { segmentsToFit } from '../segments/left-out.js';
import { regress, type Regression } from '../segments/regression.js';
import { InsRun } from './ins-run.js';
import { FROZEN_EXCESS } from './thresholds.js';

// Raw data show a fault only through correlations, which hard flying upsets. Here a filter or a model has the last word.

/**
 * Of the six accelerations, the one that each actuator drives, and those whose errors grow with its own in aerobatics.
 * An error of lift is also one of forward force.
 */
const DRIVEN: Record<SteeringRole, { axis: number; peers: readonly number[]; motion: string }> = {
  propeller: { axis: 0, peers: [2], motion: 'forward acceleration' },
  aileron: { axis: 3, peers: [0, 1, 2, 4, 5], motion: 'roll' },
  elevator: { axis: 4, peers: [0, 1, 2, 3, 5], motion: 'pitch' },
  rudder: { axis: 5, peers: [0, 1, 2, 3, 4], motion: 'yaw' },
};
const MOVEMENT_S = 0.7;

function receiverFaults(
  platform: Platform,
  input: WindowedFlight,
  source: 'gnss' | 'ppk',
  lagS: number,
): Fault[] {
  const givenS = source === 'gnss' ? platform.sensors.gnss.delayS : 0;
  // Started from the suspicion, so that an offset too large for the filter to find is not taken for none.
  const suspected = withReceiver(platform, { delayS: lagS, velocityLagS: 0 });
  const { fixes } = soundFixes(input.flight[source] as GnssStream, input.windowS);
  const { delayS } = new InsRun(suspected, input, fixes, input.windowS).timing;
  if (Math.abs(delayS - givenS) <= TOLERATED_OFFSET_S) return [];
  const otherCure = source === 'gnss' ? `, or set sensors.gnss.delay_s: ${delayS.toFixed(2)}` : '';
  return [clockFault(source.toUpperCase(), delayS, 'failure', otherCure)];
}

function commandClockFaults(platform: Platform, input: WindowedFlight, reference: FlightReference): Fault[] {
  const [segment] = segmentsToFit(platform, input, reference);
  const timing = firstTiming(platform, segment, HOPELESS_OFFSET_S);
  const lateS = timing ? (platform.actuators.elevator?.delayS ?? 0) - timing.delayS : 0;
  if (Math.abs(lateS) <= TOLERATED_OFFSET_S) return [];
  return [
    clockFault('command', lateS, 'failure', `, or add ${(-lateS).toFixed(2)} to every actuator's delay_s`),
  ];
}

/** Of one axis's residuals, over the time in which a pilot moves a control. A model's error beyond its data is slower. */
function movement(rows: Regression['rows'], axis: number): number {
  const timesS = rows.map(({ timeS }) => timeS);
  const change = ({ timeS, residuals }: Regression['rows'][number]): number => {
    const later = rows[bisectLeft(timesS, timeS + MOVEMENT_S)];
    return later?.timeS < timeS + 2 * MOVEMENT_S ? later.residuals[axis] - residuals[axis] : NaN;
  };
  return deviation(rows, change) ?? NaN;
}

function frozenFaults(
  platform: Platform,
  input: WindowedFlight,
  reference: FlightReference,
  { actuator, channel, spansS }: Extract<Suspicion, { kind: 'frozen' }>,
): Fault[] {
  const segments = segmentsToFit(platform, input, reference);
  const timing = firstTiming(platform, {
    ...segments[0],
    unfit: [
      ...segments[0].unfit,
      ...spansS.map((spanS) => ({ flight: input.name, spanS, reason: 'unexplained' as const })),
    ],
  });
  const actuators = timing ? withSurfaceTiming(platform.actuators, timing) : platform.actuators;
  const { rows } = regress({ ...platform, actuators }, segments, spansS);
  const { axis, peers, motion } = DRIVEN[actuator];
  const elsewhere = rows.filter(({ timeS }) => !isWithin(spansS, timeS));
  const excesses = spansS.map((spanS) => {
    const inside = rows.filter(({ timeS }) => isWithin([spanS], timeS));
    const growth = (of: number): number => movement(inside, of) / movement(elsewhere, of);
    return { spanS, excess: growth(axis) / Math.max(1, median(peers, growth) ?? 1) || 0 };
  });
  const { spanS, excess } = greatest(excesses, (each) => each.excess) ?? excesses[0];
  if (excess <= FROZEN_EXCESS.warning) return [];
  const isProven = excess > FROZEN_EXCESS.failure;
  return [
    {
      severity: isProven ? 'failure' : 'warning',
      code: 'command-frozen',
      message: `The ${channel} channel is frozen ${describeSpan(spanS)}, while the aircraft's ${motion} ${isProven ? 'shows' : 'suggests'} that the ${actuator} moved.`,
      cure: `Check that actuators.${actuator} names the channel that drives it, and set window_s to where it was logged.`,
    },
  ];
}

/** The fault, if the flight's reference bears the suspicion out. `platform` has the user's delays and the priors. */
export function confirmed(
  suspicion: Suspicion,
  platform: Platform,
  input: WindowedFlight,
  reference: FlightReference,
): Fault[] {
  switch (suspicion.kind) {
    case 'receiver-clock':
      return receiverFaults(platform, input, suspicion.source, suspicion.lagS);
    case 'command-clock':
      return commandClockFaults(platform, input, reference);
    case 'frozen':
      return frozenFaults(platform, input, reference, suspicion);
  }
}
