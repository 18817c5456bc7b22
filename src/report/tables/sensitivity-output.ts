import { termNamed } from '../../model/terms.js';
import type { CoefficientSensitivity, Interval, SensitivityResult } from '../../sensitivity/result.js';
import { textTable } from '../../text/text-table.js';
import { decimal, percent } from '../../text/wording.js';

const entryJson = (entry: CoefficientSensitivity): object => ({
  name: entry.name,
  first_order: entry.firstOrder,
  total: entry.total,
  first_order_interval: entry.firstOrderInterval,
  total_interval: entry.totalInterval,
  first_order_is_zero: entry.firstOrderIsZero,
  total_is_zero: entry.totalIsZero,
  relative_sigma: entry.relativeSigma ?? null,
  load_sigma: entry.loadSigma,
  influential_and_poorly_known: entry.influentialAndPoorlyKnown,
});

export const sensitivityJson = ({ envelope, samples, seed, forces, moments }: SensitivityResult): object => ({
  version: 1,
  envelope,
  samples,
  seed,
  forces: forces.map(entryJson),
  moments: moments.map(entryJson),
});

/** What the indices mean, a sentence a line. */
export const sensitivityPreamble = ({ envelope, samples }: SensitivityResult): string[] => [
  'Shares of the variance of the load error, with each coefficient 20% uncertain.',
  `${envelope === 'flown' ? 'The envelope flown' : "The thesis's envelope"}, ${samples} samples, 95% intervals.`,
  'All inputs are taken as independent; flight conditions cause the remainder.',
];

export const knownTo = ({ relativeSigma }: CoefficientSensitivity): string =>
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

export const sensitivityText = (result: SensitivityResult): string =>
  [
    sensitivityPreamble(result).join('\n'),
    tableOf('Forces', result.forces),
    tableOf('Moments', result.moments),
    '~0: cannot be told from zero.  !: influential and poorly known.',
  ].join('\n\n');
