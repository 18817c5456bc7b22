// `npx tsx bench/bound.ts [FIRST_SEED] [COUNT]`, or `… outside`: how often does the bound for 19 times in 20 hold on other flights?
import { fileURLToPath } from 'node:url';
import { greatest, median, range } from 'd3-array';
import { openLog } from '../src/files/flights.js';
import { readPlatform } from '../src/files/platform-file.js';
import { airborneSpans } from '../src/flight/airborne.js';
import type { Flight, Span } from '../src/flight/flight.js';
import { withLoggerSettings } from '../src/flight/logger-settings.js';
import { lengthS } from '../src/flight/spans.js';
import { seededRandom } from '../src/math/random.js';
import type { Platform } from '../src/model/platform.js';
import { simulateFlight } from '../src/simulate/simulate.js';
import { weighOutages } from '../src/steps/4-outage/evidence.js';
import { courseOnFixes, flownOutages } from '../src/steps/4-outage/flown-outages.js';
import { sweepPlan } from '../src/steps/4-outage/outage-span.js';
import { sweepCourse } from '../src/steps/4-outage/sweep.js';
import type { FlownOutage } from '../src/steps/results.js';
import { randomPlatform } from '../test/support/random-airframe.js';
import { sharedData } from '../test/support/shared-data.js';
import { FLEET } from './score/fleet.js';

const LENGTHS_S = [30, 60, 120, 180];
const FLIGHTS_OF_A_SEED = 3;

/** The outages of flights that one bound should serve. */
interface Group {
  readonly name: string;
  readonly flights: readonly (readonly FlownOutage[])[];
}

function outagesOf(platform: Platform, log: Flight, flight: string, givenS?: Span): FlownOutage[] {
  const windowS = givenS ?? (greatest(airborneSpans(log), lengthS) as Span);
  const course = courseOnFixes(platform, log, windowS, sweepPlan(undefined, 8));
  return flownOutages(course, { vdm: sweepCourse(course, 'vdm') }, log).map((each) => ({ ...each, flight }));
}

/** A random airframe with its true coefficients. Each flight has its own wind, gusts and sensor errors. */
function simulated(seed: number): Group {
  const platform = randomPlatform(seed);
  const random = seededRandom(seed, 1);
  const flights = range(FLIGHTS_OF_A_SEED).map((i) => {
    const [speedMps, towardsRad] = [0.5 + 5 * random.uniform(), 2 * Math.PI * random.uniform()];
    const { flight } = simulateFlight(platform, {
      route: 'mapping',
      durationS: 360,
      imuRateHz: 50,
      gustSpectrum: seed % 3 === 0 ? 'dryden' : 'gauss-markov',
      windNedMps: [speedMps * Math.cos(towardsRad), speedMps * Math.sin(towardsRad), 0],
      seed: FLIGHTS_OF_A_SEED * seed + i,
    });
    return outagesOf(platform, flight, `${i}`);
  });
  return { name: `seed ${seed}`, flights };
}

/** Each aircraft of the score that has several flights, with one frozen platform. Calm days are apart from the others. */
async function* outside(): AsyncGenerator<Group> {
  for (const { platforms, flights } of FLEET) {
    const logs = flights.filter(({ withoutPitot, log }) => !withoutPitot || log.includes('no-pitot'));
    if (logs.length < 2) continue;
    const name = Object.keys(platforms).at(-1) as string;
    const platform = await readPlatform(
      fileURLToPath(new URL(`score/platforms/${name}.yaml`, import.meta.url)),
    );
    const flown: FlownOutage[][] = [];
    for (const { name: flight, log: path, windowS, withoutPitot } of logs) {
      const { log } = withLoggerSettings(await openLog(sharedData(path)), platform.loggedWith);
      flown.push(
        outagesOf(
          platform,
          { ...log, ...(withoutPitot && { airspeed: undefined }) } as Flight,
          flight,
          windowS,
        ),
      );
    }
    yield { name, flights: flown };
  }
}

interface Trial {
  readonly lengthS: number;
  readonly fromCalm: boolean;
  /** A fresh outage's largest error over the bound. */
  readonly share: number;
  /** The same, where the bound is carried over as a multiple of the fresh outage's σ. */
  readonly shareBySigma: number;
}

/** Each flight in turn states the bound, and the outages of the others test it. A real gap tests it at its end. */
const trialsOf = ({ flights }: Group): Trial[] =>
  flights.flatMap((stating) =>
    LENGTHS_S.flatMap((lengthS) => {
      const evidence = weighOutages(stating, lengthS);
      if (evidence?.durationS !== lengthS) return [];
      return flights
        .filter((other) => other !== stating)
        .flat()
        .flatMap(({ flight, largestM, errorM, durationS, sigmaM }) => {
          const seenM =
            largestM?.vdm[lengthS - 1] ?? (!largestM && Math.abs(durationS - lengthS) < 5 ? errorM.vdm : []);
          const carriedM = (evidence.boundM / evidence.sigmaM) * sigmaM[Math.min(lengthS, sigmaM.length) - 1];
          const fromCalm = stating[0].flight.includes('calm') && !flight.includes('calm');
          return [seenM].flat().map((each) => ({
            lengthS,
            fromCalm,
            share: each / evidence.boundM,
            shareBySigma: each / carriedM,
          }));
        });
    }),
  );

function summary(trials: readonly Trial[]): string {
  const held = trials.filter(({ share }) => share <= 1).length;
  const bySigma = trials.filter(({ shareBySigma }) => shareBySigma <= 1).length;
  const usual = median(trials, ({ share }) => share)?.toFixed(2);
  return `held in ${held} of ${trials.length} (${((100 * held) / trials.length).toFixed(1)}%), as a multiple of σ in ${bySigma}, median error ${usual} of the bound`;
}

function* seeded(): Generator<Group> {
  const [first = 1, count = 20] = process.argv.slice(2).map(Number);
  for (const seed of range(first, first + count)) yield simulated(seed);
}

const all: Trial[] = [];
for await (const group of process.argv[2] === 'outside' ? outside() : seeded()) {
  const trials = trialsOf(group);
  console.log(`${group.name}: ${summary(trials)}`);
  all.push(...trials);
}
const [alike, unlike] = [false, true].map((wanted) => all.filter(({ fromCalm }) => fromCalm === wanted));
for (const lengthS of LENGTHS_S)
  console.log(`${lengthS} s: ${summary(alike.filter((each) => each.lengthS === lengthS))}`);
console.log(`All: ${summary(alike)}`);
if (unlike.length > 0) console.log(`Apart from those, a calm day's bound on rough days: ${summary(unlike)}`);
