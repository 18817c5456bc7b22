import { median } from 'd3-array';
import type { CompassCorrection, MagStream } from '../../flight/flight.js';
import { apply, IDENTITY3, scaled, triple, type Mat3 } from '../../math/vector.js';
import type { Sampler } from '../autopilot/samples.js';
import { magOf, sampleTimesS, times } from '../autopilot/streams.js';
import type { Dataflash } from './container.js';
import { firstInstance, stampsS } from './instances.js';

const UT_PER_MILLIGAUSS = 0.1;

/** ArduPilot applies the scale only within 1.4 of 1, and the matrix only if its diagonal is set. */
function softIron(parameters: ReadonlyMap<string, number>): Mat3 {
  const [diagonal, [xy, xz, yz]] = ['DIA', 'ODI'].map((stem) =>
    triple((axis) => parameters.get(`COMPASS_${stem}_${'XYZ'[axis]}`) ?? 0),
  );
  const matrix: Mat3 = diagonal.some(Boolean)
    ? [
        [diagonal[0], xy, xz],
        [xy, diagonal[1], yz],
        [xz, yz, diagonal[2]],
      ]
    : IDENTITY3;
  const scale = parameters.get('COMPASS_SCALE') ?? 0;
  return triple((row) => scaled(matrix[row], scale > 1 / 1.4 && scale < 1.4 ? scale : 1));
}

/**
 * The compass of the highest priority. Each message holds the motor compensation and the offsets that are in it.
 * The first is taken out, since the motor's field is fitted afresh, and offsets that change in flight are held.
 */
export function ardupilotCompass(
  sampler: Sampler,
  log: Dataflash,
  parameters: ReadonlyMap<string, number>,
): { mag?: MagStream; compass?: CompassCorrection } {
  const messages = log.messages('MAG');
  if (!messages) return {};
  const [isFirst, health] = [firstInstance(messages), messages.column('Health')];
  const isUsed = (row: number): boolean => isFirst(row) && health?.[row] !== 0;
  const vectorUt = (...stems: string[]): (Float64Array | undefined)[] =>
    triple((axis) => times(messages.column(...stems.map((stem) => stem + 'XYZ'[axis])), UT_PER_MILLIGAUSS));
  const [loggedUt, offsetsUt, motorUt] = [vectorUt('Mag'), vectorUt('Ofs'), vectorUt('MO', 'MOfs')];
  const usualUt = triple((axis) => median(offsetsUt[axis]?.filter((_, row) => isUsed(row)) ?? []) ?? 0);
  const matrix = softIron(parameters);
  const fieldUt = loggedUt.map((column, axis) =>
    column?.map((value, row) => {
      if (loggedUt.every((each) => each?.[row] === 0)) return NaN;
      const changeUt = triple((i) => (offsetsUt[i]?.[row] ?? usualUt[i]) - usualUt[i]);
      return value - (motorUt[axis]?.[row] ?? 0) - apply(matrix, changeUt)[axis];
    }),
  );
  const timeS = sampleTimesS(stampsS(messages), times(messages.column('S'), 1e-6));
  const mag = magOf(sampler, timeS, fieldUt, isUsed);
  return { mag, compass: mag && { matrix, offsetUt: apply(matrix, usualUt) } };
}
