import { sum } from 'd3-array';
import type { Finding } from '../../errors/finding.js';
import { minus, norm, triple } from '../../math/vector.js';
import type { Gnss } from '../../model/platform.js';
import { leverArmName } from '../../navigation/sensors/sensor.js';
import type { InsRun } from './ins-run.js';

export type Antenna = Pick<Gnss, 'leverArmBodyM' | 'leverArmSigmaM'>;

/** Two antennas cannot be closer. */
const ANTENNA_SIZE_M = 0.08;
/** Of the squared distance in σ, on three axes. It is wide, since a receiver's errors are not as white as the filter takes them. */
const DISTINCT_SQUARED_SIGMAS = 25;

const placeText = ({ leverArmBodyM }: Antenna): string =>
  `[${leverArmBodyM.map((m) => m.toFixed(2)).join(', ')}] m`;

/** After a pass of each run. They share their prior, so σ is the best single one's. Undefined where it is not estimated. */
function antennaOf(runs: readonly InsRun[]): Antenna | undefined {
  const estimates = triple((axis) =>
    runs.map(({ filter }) => [
      filter.value(leverArmName('gnss', axis)),
      filter.sigma(leverArmName('gnss', axis)),
    ]),
  );
  if (runs.length === 0 || estimates.flat().some(([, sigmaM]) => sigmaM === 0)) return undefined;
  return {
    leverArmBodyM: triple(
      (axis) =>
        sum(estimates[axis], ([armM, sigmaM]) => armM / sigmaM ** 2) /
        sum(estimates[axis], ([, sigmaM]) => sigmaM ** -2),
    ),
    leverArmSigmaM: triple((axis) => Math.min(...estimates[axis].map(([, sigmaM]) => sigmaM))),
  };
}

/** Both antennas, where the PPK solution's is clearly not the on-board receiver's. */
export function separateAntennas(
  ppkRuns: readonly InsRun[],
  onBoardRuns: readonly InsRun[],
): { ppk: Antenna; onBoard: Antenna; finding: Finding } | undefined {
  const [ppk, onBoard] = [antennaOf(ppkRuns), antennaOf(onBoardRuns)];
  if (!ppk || !onBoard) return undefined;
  const apartM = minus(ppk.leverArmBodyM, onBoard.leverArmBodyM);
  const squaredSigmas = sum(
    apartM,
    (each, axis) => each ** 2 / (ppk.leverArmSigmaM[axis] ** 2 + onBoard.leverArmSigmaM[axis] ** 2),
  );
  if (norm(apartM) < ANTENNA_SIZE_M || squaredSigmas < DISTINCT_SQUARED_SIGMAS) return undefined;
  const message = `The PPK receiver has its own antenna, at ${placeText(ppk)}. The platform has the on-board one, at ${placeText(onBoard)}.`;
  return { ppk, onBoard, finding: { severity: 'note', code: 'ppk-own-antenna', message } };
}

export function checkAntenna(given: Antenna, found: Antenna): Finding[] {
  const movedM = minus(found.leverArmBodyM, given.leverArmBodyM);
  if (!movedM.some((move, axis) => Math.abs(move) > Math.max(0.05, 3 * found.leverArmSigmaM[axis])))
    return [];
  return [
    {
      severity: norm(movedM) > 3 * norm(given.leverArmSigmaM) ? 'warning' : 'note',
      code: 'antenna-moved',
      message: `The flight puts the antenna at ${placeText(found)}, which is ${(100 * norm(movedM)).toFixed(0)} cm from where the file has it. The flight's value is used.`,
    },
  ];
}
