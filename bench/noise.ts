// `npx tsx bench/noise.ts`: are known noise models recovered from simulated recordings?
import { mean, median, range } from 'd3-array';
import { analyseSignal } from '../src/noise/analyse.js';
import { textTable } from '../src/text/text-table.js';
import { recording, THESIS_NOISE } from '../test/noise/recordings.js';

const RECORDINGS = 100;
const STUDIES: readonly (readonly [name: keyof typeof THESIS_NOISE, hours: number, rateHz: number])[] = [
  ['gyro', 3, 10],
  ['accelerometer', 3, 10],
  ['pitot', 24, 2],
  ['pitot', 3, 10],
];

const rows = STUDIES.map(([name, hours, rateHz]) => {
  const truth = THESIS_NOISE[name];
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
