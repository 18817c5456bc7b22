import { median } from 'd3-array';
import { airAt, type AirOfFlight } from '../../earth/air-of-flight.js';
import { ZERO_CELSIUS_K } from '../../earth/atmosphere.js';
import type { Finding } from '../../errors/finding.js';
import type { FlightInput, Span, Stream } from '../../flight/flight.js';
import { rowsIn } from '../../flight/series.js';
import type { Estimate } from '../../math/estimate.js';
import { decimal, percent } from '../../text/wording.js';
import type { FlightReference } from '../results.js';

const typical = (stream: Stream, values: Float64Array, spanS: Span): number | undefined =>
  median(values.subarray(...rowsIn(stream, spanS)));

interface Flown {
  readonly track: { readonly heightM: Iterable<number> };
  readonly windowS: Span;
  readonly baro?: { readonly scale: Estimate };
}

export function airOfFlight(
  { flight, temperatureK: givenK }: Pick<FlightInput, 'flight' | 'temperatureK'>,
  { track, windowS, baro }: Flown,
): AirOfFlight {
  const logged = flight.airTemperatureK;
  return airAt(median(track.heightM) as number, {
    pressureAltitudeM: flight.baro?.fromPressure
      ? typical(flight.baro, flight.baro.altitudeM, windowS)
      : undefined,
    baroScale: baro?.scale,
    givenK,
    loggedK: logged && typical(logged, logged.values, windowS),
  });
}

const SOURCES: Record<AirOfFlight['temperatureSource'], string> = {
  given: 'as given',
  log: 'mainly from the log',
  barometer: "mainly from the barometer's scale against GNSS height",
  standard: 'mainly the standard one',
};

export function airFinding({ name, air }: Pick<FlightReference, 'name' | 'air'>): Finding {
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
