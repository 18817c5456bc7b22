import { greatest, sum } from 'd3-array';
import type { Estimate } from '../math/estimate.js';
import { airDensityKgpm3, pressurePa, temperatureK } from './atmosphere.js';

/** Of a thermometer that the user read, of one in the aircraft, and of the weather about the standard atmosphere. */
const TEMPERATURE_SIGMAS_K = { given: 1.5, log: 6, standard: 10 };
/** A barometer's own error of scale, with what the airflow over its port adds in climbs and dives. */
const BARO_SCALE_SIGMA = 0.012;
/** Highs and lows move the pressure by about 10 hPa. */
const WEATHER_PRESSURE_SHARE = 0.01;

/** At the height flown. */
export interface AirOfFlight {
  readonly densityKgpm3: number;
  /** Over the standard atmosphere's. */
  readonly densityRatio: Estimate;
  readonly temperatureK: Estimate;
  /** What the temperature mostly rests on. */
  readonly temperatureSource: 'given' | 'log' | 'barometer' | 'standard';
  readonly pressureMeasured: boolean;
}

/** Whatever is known of the air at one height. */
export interface AirEvidence {
  readonly pressureAltitudeM?: number;
  /** Of pressure altitude against GNSS height. */
  readonly baroScale?: Estimate;
  readonly givenK?: number;
  readonly loggedK?: number;
}

type Source = Estimate & { readonly source: AirOfFlight['temperatureSource'] };

/**
 * The density from pressure and temperature. In warm air the pressure falls more slowly with height than the standard
 * says, so the barometer's scale is a thermometer too.
 */
export function airAt(heightM: number, evidence: AirEvidence): AirOfFlight {
  const { pressureAltitudeM = heightM, baroScale, givenK, loggedK } = evidence;
  const pressureMeasured = evidence.pressureAltitudeM !== undefined;
  const sources: Source[] = [
    { source: 'standard', value: temperatureK(heightM), sigma: TEMPERATURE_SIGMAS_K.standard },
  ];
  if (loggedK) sources.push({ source: 'log', value: loggedK, sigma: TEMPERATURE_SIGMAS_K.log });
  if (pressureMeasured && baroScale && baroScale.sigma > 0) {
    const value = temperatureK(pressureAltitudeM) / baroScale.value;
    sources.push({
      source: 'barometer',
      value,
      sigma: value * Math.hypot(baroScale.sigma, BARO_SCALE_SIGMA),
    });
  }
  const used: Source[] = givenK
    ? [{ source: 'given', value: givenK, sigma: TEMPERATURE_SIGMAS_K.given }]
    : sources;
  const information = sum(used, ({ sigma }) => sigma ** -2);
  const dayK = sum(used, ({ value, sigma }) => value / sigma ** 2) / information;
  const sigmaK = information ** -0.5;

  const ratio = (pressurePa(pressureAltitudeM) / pressurePa(heightM)) * (temperatureK(heightM) / dayK);
  const share = Math.hypot(sigmaK / dayK, pressureMeasured ? 0 : WEATHER_PRESSURE_SHARE);
  return {
    densityKgpm3: ratio * airDensityKgpm3(heightM),
    densityRatio: { value: ratio, sigma: ratio * share },
    temperatureK: { value: dayK, sigma: sigmaK },
    temperatureSource: (greatest(used, ({ sigma }) => -sigma) as Source).source,
    pressureMeasured,
  };
}
