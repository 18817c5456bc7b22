import { groups, mean, range, variance } from 'd3-array';
import type { Finding } from '../../errors/finding.js';
import { NormalEquations } from '../../fit/least-squares.js';
import { channelIn, CURRENT_CHANNEL, SUPPLY_CHANNEL, type FlightInput } from '../../flight/flight.js';
import { meanAround, rowsIn } from '../../flight/series.js';
import { addOuterProduct, correlationOf, inner } from '../../math/symmetric.js';
import { errorPatterns } from '../../model/coefficient-errors.js';
import type { PowerFit } from '../../model/platform.js';
import { POWER_TERM_COUNT, powerTerms, type PowerCondition } from '../../model/propeller.js';
import { SAMPLE_PERIOD_S, type FlownSample } from './flown.js';

/** Longer than a motor takes to spin up and a current sensor to follow. */
const AVERAGED_S = 2;
/** Stretches that are left out in turn, for the scatter. */
const BLOCKS = 8;
/** Of the mean power. It only keeps the terms finite where the throttle hardly moved. */
const PRIOR_SHARE = 3;
/** A current that the fit misses by more than this share of its mean is not the motor's. */
const MOST_MISFIT_SHARE = 0.3;

type Sample = PowerCondition & Pick<FlownSample, 'flight' | 'timeS'>;

interface Row {
  readonly terms: readonly number[];
  readonly powerW: number;
}

function withPower(
  samples: readonly Sample[],
  flights: readonly FlightInput[],
): (Sample & { powerW: number })[] {
  return flights.flatMap(({ name, flight }) => {
    const [currentA, supplyV] = [
      channelIn(flight, CURRENT_CHANNEL),
      flight.commands.get(SUPPLY_CHANNEL) ?? flight.supplyV,
    ];
    if (!currentA || !supplyV) return [];
    return samples.flatMap((sample) => {
      if (sample.flight !== name) return [];
      const [first, end] = rowsIn(currentA, [sample.timeS - AVERAGED_S / 2, sample.timeS + AVERAGED_S / 2]);
      const [amperes, volts] = [currentA, supplyV].map((series) =>
        meanAround(series, sample.timeS, SAMPLE_PERIOD_S / 2),
      );
      return end > first ? { ...sample, powerW: amperes * volts } : [];
    });
  });
}

function equationsOf(rows: readonly Row[], sigmaW: number, priorW: number): NormalEquations {
  const equations = new NormalEquations(POWER_TERM_COUNT);
  for (const { terms, powerW } of rows) equations.add(terms, powerW, sigmaW);
  for (const i of range(POWER_TERM_COUNT)) equations.addPrior(i, 0, priorW);
  return equations;
}

const UNFIT: Finding = {
  severity: 'note',
  code: 'current-not-fitted',
  message: "The logged current does not follow the propeller, so the battery's power is not given.",
  cure: 'Check the current sensor and its scale.',
};

/** The battery's power against the propeller's speed and the airspeed, where the flights logged it. */
export function fitPower(
  flown: readonly Sample[],
  flights: readonly FlightInput[],
): { power?: PowerFit; findings: Finding[] } {
  const samples = withPower(flown, flights);
  const usual: PowerCondition = {
    propellerRadps: mean(samples, ({ propellerRadps }) => propellerRadps) ?? 0,
    airspeedMps: mean(samples, ({ airspeedMps }) => airspeedMps) ?? 0,
    airDensityKgpm3: mean(samples, ({ airDensityKgpm3 }) => airDensityKgpm3) ?? 0,
  };
  const rows = groups(samples, ({ flight, timeS }) => `${Math.floor(timeS / AVERAGED_S)} ${flight}`).map(
    ([, some]): Row => ({
      terms: range(POWER_TERM_COUNT).map(
        (i) => mean(some, (sample) => powerTerms(usual, sample)[i]) as number,
      ),
      powerW: mean(some, ({ powerW }) => powerW) as number,
    }),
  );
  if (rows.length < 2 * BLOCKS || !(usual.propellerRadps > 0)) return { findings: [] };
  const meanW = mean(rows, ({ powerW }) => powerW) as number;
  if (!(meanW > 0)) return { findings: [UNFIT] };

  const priorW = PRIOR_SHARE * meanW;
  const first = equationsOf(rows, meanW / 10, priorW).solve();
  const misfitW = Math.sqrt(mean(rows, ({ terms, powerW }) => (powerW - inner(terms, first)) ** 2) as number);
  const explainsLittle = misfitW ** 2 > (variance(rows, ({ powerW }) => powerW) as number) / 2;
  if (explainsLittle && misfitW > MOST_MISFIT_SHARE * meanW) return { findings: [UNFIT] };

  const equations = equationsOf(rows, misfitW, priorW);
  const [termsW, covariance] = [equations.solve(), equations.covariance()];
  // What the terms lack, such as a battery that empties, lasts for many rows.
  for (const block of range(BLOCKS)) {
    const others = rows.filter((_, i) => Math.floor((BLOCKS * i) / rows.length) !== block);
    addOuterProduct(
      covariance,
      equationsOf(others, misfitW, priorW)
        .solve()
        .map((termW, i) => termW - termsW[i]),
    );
  }
  const errorsW = errorPatterns(correlationOf(covariance))
    .mulColumnVector(covariance.diag().map(Math.sqrt))
    .transpose()
    .to2DArray();
  return { power: { ...usual, termsW, errorsW }, findings: [] };
}
