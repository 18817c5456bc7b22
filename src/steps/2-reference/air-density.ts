import { greatest, median, sum } from 'd3-array';
import { airDensityKgpm3, pressurePa, temperatureK, ZERO_CELSIUS_K } from '../../earth/atmosphere.js';
import type { Finding } from '../../errors/finding.js';
import type { FlightInput, Span, Stream } from '../../flight/flight.js';
import { rowsIn } from '../../flight/series.js';
import { decimal, percent } from '../../text/wording.js';
import type { AirOfFlight, Estimate, FlightReference } from '../results.js';
import { BARO_SCALE_SIGMA, TEMPERATURE_SIGMAS_K, WEATHER_PRESSURE_SHARE } from './thresholds.js';

type Source = Estimate & { readonly source: AirOfFlight['temperatureSource'] };

const typical = (stream: Stream, values: Float64Array, spanS: Span): number | undefined =>
  median(values.subarray(...rowsIn(stream, spanS)));

/**
 * The density at the height flown, from pressure and temperature. In warm air the pressure falls more slowly with
 * height than the standard says, so the barometer's scale against GNSS height is a thermometer too.
 */
export function airOfFlight(
  { flight, temperatureK: givenK }: FlightInput,
  { track, windowS, baro }: Pick<FlightReference, 'track' | 'windowS' | 'baro'>,
): AirOfFlight {
  const heightM = median(track.heightM) as number;
  const measuredM = flight.baro?.fromPressure
    ? typical(flight.baro, flight.baro.altitudeM, windowS)
    : undefined;
  const pressureAltitudeM = measuredM ?? heightM;
  const logged = flight.airTemperatureK;
  const loggedK = logged && typical(logged, logged.values, windowS);

  const sources: Source[] = [
    { source: 'standard', value: temperatureK(heightM), sigma: TEMPERATURE_SIGMAS_K.standard },
  ];
  if (loggedK) sources.push({ source: 'log', value: loggedK, sigma: TEMPERATURE_SIGMAS_K.log });
  if (measuredM !== undefined && baro && baro.scale.sigma > 0) {
    const value = temperatureK(pressureAltitudeM) / baro.scale.value;
    sources.push({
      source: 'barometer',
      value,
      sigma: value * Math.hypot(baro.scale.sigma, BARO_SCALE_SIGMA),
    });
  }
  const used: Source[] = givenK
    ? [{ source: 'given', value: givenK, sigma: TEMPERATURE_SIGMAS_K.given }]
    : sources;
  const information = sum(used, ({ sigma }) => sigma ** -2);
  const dayK = sum(used, ({ value, sigma }) => value / sigma ** 2) / information;
  const sigmaK = information ** -0.5;

  const ratio = (pressurePa(pressureAltitudeM) / pressurePa(heightM)) * (temperatureK(heightM) / dayK);
  const share = Math.hypot(sigmaK / dayK, measuredM === undefined ? WEATHER_PRESSURE_SHARE : 0);
  return {
    densityKgpm3: ratio * airDensityKgpm3(heightM),
    densityRatio: { value: ratio, sigma: ratio * share },
    temperatureK: { value: dayK, sigma: sigmaK },
    temperatureSource: (greatest(used, ({ sigma }) => -sigma) as Source).source,
    pressureMeasured: measuredM !== undefined,
  };
}

const SOURCES: Record<AirOfFlight['temperatureSource'], string> = {
  given: 'as given',
  log: 'mainly from the log',
  barometer: "mainly from the barometer's scale against GNSS height",
  standard: 'mainly the standard one',
};

export function airFinding({ name, air }: FlightReference): Finding {
  const { densityKgpm3, densityRatio, temperatureK: day, temperatureSource, pressureMeasured } = air;
  return {
    severity: 'note',
    code: 'air-density',
    flight: name,
    message:
      `The air's density is taken as ${decimal(densityKgpm3, 3)} kg/m³ ± ${percent(densityRatio.sigma / densityRatio.value)}, ` +
      `from the ${pressureMeasured ? 'measured' : 'standard'} pressure and a temperature of ${decimal(day.value - ZERO_CELSIUS_K, 0)} °C, ${SOURCES[temperatureSource]}.`,
    ...(temperatureSource === 'standard' && {
      cure: 'Every coefficient scales with it. Give the flight its "temperature_c" to know them better.',
    }),
  };
}
