// `npx tsx bench/noise.ts`: the table of docs/noise.md. Are known noise models recovered from simulated recordings?
import { mean, median, range } from 'd3-array';
import { DEGREE } from '../src/math/vector.js';
import { analyseSignal } from '../src/noise/analyse.js';
import { textTable } from '../src/text/text-table.js';
import { recording } from '../test/noise/recordings.js';

interface Truth {
  readonly white: number;
  readonly markov: readonly (readonly [sigma: number, timeS: number])[];
}

const RECORDINGS = 100;
const G_MPS2 = 9.80665;
const PITOT: Truth = {
  white: 0.99 * Math.sqrt(0.5),
  markov: [
    [0.15, 24],
    [0.21, 284],
  ],
};
const STUDIES: readonly (readonly [name: string, truth: Truth, hours: number, rateHz: number])[] = [
  ['gyro', { white: 0.005 * DEGREE, markov: [[(31 * DEGREE) / 3600, 200]] }, 3, 10],
  ['accelerometer', { white: 67e-6 * G_MPS2, markov: [[0.15e-3 * G_MPS2, 200]] }, 3, 10],
  ['pitot', PITOT, 24, 2],
  ['pitot', PITOT, 3, 10],
];

const rows = STUDIES.map(([name, truth, hours, rateHz]) => {
  const fits = range(RECORDINGS)
    .map((seed) => analyseSignal(recording(truth, hours * 3600 * rateHz, 1 / rateHz, seed), 1 / rateHz).model)
    .filter(({ markov }) => markov.length === truth.markov.length)
    .map(({ whiteDensity, markov }) => [
      whiteDensity,
      ...markov.flatMap(({ sigma, timeS }) => [sigma, timeS]),
    ]);
  const exact = [truth.white, ...truth.markov.flat()];
  const covered = fits.flatMap((fit) =>
    fit.map(({ low, high }, i) => Number(low <= exact[i] && exact[i] <= high)),
  );
  return [
    `${name}, ${hours} h at ${rateHz} Hz`,
    String(fits.length),
    `${(100 * (mean(covered) as number)).toFixed(0)}%`,
    exact.map((value, i) => median(fits, (fit) => fit[i].value / value)?.toFixed(2)).join(' '),
  ];
});
console.log(
  textTable([['Model', 'Right number', 'Coverage', 'Median / truth: white, then each σ and T'], ...rows]),
);
