import { inSnakeCase } from '../../files/result-json.js';
import { spanText } from '../../flight/series.js';
import { termNamed } from '../../model/terms.js';
import { describeNextFlight, describeRankedOutage } from '../../review/explain-ranking.js';
import type {
  CoefficientSensitivity,
  Interval,
  RankedCoefficient,
  SensitivityResult,
} from '../../sensitivity/result.js';
import { textTable } from '../../text/text-table.js';
import { decimal, metres, percent } from '../../text/wording.js';

/** As under `sensitivity` in `result.json`, but with all digits. */
export function sensitivityJson({ navigation, forces, moments, ...rest }: SensitivityResult): unknown {
  const rows = (entries?: readonly RankedCoefficient[]): unknown =>
    entries?.map((entry) => ({ ...entry, relativeSigma: entry.relativeSigma ?? null }));
  return inSnakeCase({
    version: 1,
    ...rest,
    forces: rows(forces),
    moments: rows(moments),
    navigation: rows(navigation),
  });
}

/** What the indices mean, a sentence a line. */
export const sensitivityPreamble = ({ envelope, samples }: SensitivityResult): string[] => [
  'Shares of the variance of the load error, with each coefficient 20% uncertain.',
  `${envelope === 'flown' ? 'The envelope flown' : "The thesis's envelope"}, ${samples} samples, 95% intervals.`,
  'All inputs are taken as independent; flight conditions cause the remainder.',
];

export const knownTo = ({ relativeSigma }: RankedCoefficient): string =>
  relativeSigma === undefined ? '' : relativeSigma === 0 ? 'fixed' : percent(relativeSigma);

const indexText = (value: number, [low, high]: Interval, isZero: boolean): string =>
  isZero ? '~0' : `${decimal(value, 3)} (${decimal(low, 3)}-${decimal(high, 3)})`;

const tableOf = (title: string, entries: readonly CoefficientSensitivity[]): string =>
  textTable([
    [title, '', 'total', 'first order', 'known to', ''],
    ...entries.map((entry) => [
      entry.name,
      termNamed(entry.name).textbookName,
      indexText(entry.total, entry.totalInterval, entry.totalIsZero),
      indexText(entry.firstOrder, entry.firstOrderInterval, entry.firstOrderIsZero),
      knownTo(entry),
      entry.influentialAndPoorlyKnown ? '!' : '',
    ]),
  ]);

/** What the two columns of metres mean. */
export const METRES_LEGEND =
  '"20% off" is how far the track moves when that coefficient alone is 20% wrong. "σ off" is how far it moves when it is wrong by its own σ, less what correlated coefficients make up for.';

function navigationText({ navigation, navigationOutage }: SensitivityResult): string[] {
  if (!navigation || !navigationOutage) return [];
  const table = textTable([
    ['Navigation', '', 'total', 'known to', '20% off', 'σ off', ''],
    ...navigation.map((entry) => [
      entry.name,
      termNamed(entry.name).textbookName,
      indexText(entry.total, entry.totalInterval, entry.totalIsZero),
      knownTo(entry),
      metres(entry.usualM),
      metres(entry.calibratedM),
      entry.influentialAndPoorlyKnown ? '!' : '',
    ]),
  ]);
  return [
    `Shares of the variance of how far the track moves in the outage from ${spanText(navigationOutage.outageS)}.\n${METRES_LEGEND}`,
    table,
    [...describeRankedOutage(navigationOutage), describeNextFlight(navigationOutage)].join('\n'),
  ];
}

export const sensitivityText = (result: SensitivityResult): string =>
  [
    sensitivityPreamble(result).join('\n'),
    tableOf('Forces', result.forces),
    tableOf('Moments', result.moments),
    ...navigationText(result),
    '~0: cannot be told from zero.  !: influential and poorly known.',
  ].join('\n\n');
