import { median } from 'd3-array';
import type { CompassCorrection, MagStream } from '../../flight/flight.js';
import { apply, IDENTITY3, scaled, triple, type Mat3 } from '../../math/vector.js';
import type { Parameters } from '../autopilot/parameters.js';
import { levelled, type Selection } from '../autopilot/selection.js';
import { magOf, sampleTimesS, times } from '../autopilot/streams.js';
import { inUse, type Source } from './ardupilot-sensors.js';
import { firstEnabled, sensorMessages } from './instances.js';

export const UT_PER_MILLIGAUSS = 0.1;

/** ArduPilot applies the scale only within 1.4 of 1, and the matrix only if its diagonal is set. */
export function softIron(parameters: Parameters, instance: number): Mat3 {
  const number = instance ? instance + 1 : '';
  const [diagonal, [xy, xz, yz]] = ['DIA', 'ODI'].map((stem) =>
    triple((axis) => parameters.get(`COMPASS_${stem}${number}_${'XYZ'[axis]}`) ?? 0),
  );
  const matrix: Mat3 = diagonal.some(Boolean)
    ? [
        [diagonal[0], xy, xz],
        [xy, diagonal[1], yz],
        [xz, yz, diagonal[2]],
      ]
    : IDENTITY3;
  const scale = parameters.get(`COMPASS_SCALE${number}`) ?? 0;
  return triple((row) => scaled(matrix[row], scale > 1 / 1.4 && scale < 1.4 ? scale : 1));
}

/**
 * The compass in use. Each message holds the motor compensation and the offsets that are in it.
 * The first is taken out, since the motor's field is fitted afresh, and offsets that change in flight are held.
 */
export function ardupilotCompass({ sampler, log, parameters, flown, lane }: Source): {
  mag?: MagStream;
  compass?: CompassCorrection;
  selection?: Selection;
} {
  const messages = sensorMessages(log, 'MAG', 'MAG2', 'MAG3');
  if (!messages) return {};
  const usual = firstEnabled(parameters, 'COMPASS_USE');
  const selection = inUse(messages, ['Health'], (row) => lane.mag(messages.timeS[row]) ?? usual, flown);
  const isMain = (row: number): boolean => messages.instances[row] === selection.main;
  const vectorUt = (...stems: string[]): (Float64Array | undefined)[] =>
    triple((axis) => times(messages.column(...stems.map((stem) => stem + 'XYZ'[axis])), UT_PER_MILLIGAUSS));
  const [loggedUt, offsetsUt, motorUt] = [vectorUt('Mag'), vectorUt('Ofs'), vectorUt('MO', 'MOfs')];
  const usualUt = triple(
    (axis) => median(offsetsUt[axis]?.filter((_, row) => isMain(row) && selection.isUsed(row)) ?? []) ?? 0,
  );
  const matrix = softIron(parameters, selection.main);
  const fieldUt = loggedUt.map((column, axis) =>
    column?.map((value, row) => {
      if (loggedUt.every((each) => each?.[row] === 0)) return NaN;
      const changeUt = triple((i) => (isMain(row) ? (offsetsUt[i]?.[row] ?? usualUt[i]) - usualUt[i] : 0));
      return value - (motorUt[axis]?.[row] ?? 0) - apply(matrix, changeUt)[axis];
    }),
  );
  const timeS = sampleTimesS(messages.timeS, times(messages.column('S'), 1e-6));
  const mag = magOf(
    sampler,
    timeS,
    fieldUt.map((column) => levelled(selection, column, 'offset')),
    selection.isUsed,
  );
  return { mag, selection, compass: mag && { matrix, offsetUt: apply(matrix, usualUt) } };
}
