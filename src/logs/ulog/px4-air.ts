import { bisectRight, median, range } from 'd3-array';
import type { AirspeedStream, BaroStream, Series } from '../../flight/flight.js';
import type { Messages } from '../autopilot/messages.js';
import type { Sampler } from '../autopilot/samples.js';
import { levelled, selected, type Selection } from '../autopilot/selection.js';
import { airspeedOf, baroOf, temperatureOf, times } from '../autopilot/streams.js';
import { interleaved } from '../autopilot/interleaved.js';
import { besideImu, sampledS, stampsS, type Px4Log } from './px4-log.js';

const MOST_PITOTS = 3;

/** Without the step at each change of device. Only the chosen barometer is logged fast enough to be matched. */
function stitched(column: Float64Array | undefined, ids: Float64Array | undefined): Float64Array | undefined {
  let stepsSoFar = 0;
  return (
    (ids &&
      column?.map((value, row) => {
        const step = value - column[row - 1];
        if (row > 0 && ids[row] !== ids[row - 1] && Number.isFinite(step)) stepsSoFar += step;
        return value - stepsSoFar;
      })) ??
    column
  );
}

export function px4Baro(sampler: Sampler, ulog: Px4Log): BaroStream | undefined {
  const [airData, raw, combined] = ['vehicle_air_data', 'sensor_baro', 'sensor_combined'].map((name) =>
    ulog.topic(name),
  );
  if (airData) {
    const [pressurePa, altitudeM] = ['baro_pressure_pa', 'baro_alt_meter'].map((field) =>
      stitched(airData.column(field), airData.column('baro_device_id')),
    );
    return baroOf(sampler, sampledS(airData), pressurePa, altitudeM);
  }
  const [{ timeS, isNew }, altitudeM] = [besideImu(combined, 'baro'), combined?.column('baro_alt_meter')];
  if (timeS && altitudeM) return baroOf(sampler, timeS, undefined, altitudeM, isNew);
  const pressure = raw?.column('pressure');
  // Millibars until 2022.
  return (
    pressure &&
    baroOf(sampler, sampledS(raw!), times(pressure, median(pressure)! < 2000 ? 100 : 1), undefined)
  );
}

function speedsIn(
  sampler: Sampler,
  topic: Messages,
  timeS: Float64Array,
  selection: Selection,
): AirspeedStream | undefined {
  const read = (kind: AirspeedStream['kind']): AirspeedStream | undefined =>
    airspeedOf(
      sampler,
      timeS,
      levelled(selection, topic.column(`${kind}_airspeed_m_s`), 'scale'),
      kind,
      selection.isUsed,
    );
  return read('indicated') ?? read('true');
}

/**
 * The faster of the raw and the validated airspeed, from the pitot that the autopilot had selected. Where it turned
 * from its pitots to a synthetic speed, there is none; if it never used one, the first is read.
 */
export function px4Pitot(
  sampler: Sampler,
  ulog: Px4Log,
): { airspeed?: AirspeedStream; selection?: Selection } {
  const validated = ulog.topic('airspeed_validated');
  const validatedS = validated && sampledS(validated);
  // Its sources 1 to 3 are the pitots.
  const pitots = validated
    ?.column('airspeed_source', 'selected_airspeed_index')
    ?.map((source) => (source >= 1 && source <= MOST_PITOTS ? source - 1 : -1));
  const candidates: { airspeed?: AirspeedStream; selection: Selection }[] = [];
  const raw = interleaved(
    range(MOST_PITOTS).map((instance) => ulog.topic('airspeed', instance)),
    sampledS,
  );
  if (raw) {
    const hasChoice = validatedS && pitots?.some((pitot) => pitot >= 0);
    const chosen = (row: number): number =>
      hasChoice ? pitots![Math.max(0, bisectRight(validatedS, raw.timeS[row]) - 1)] : 0;
    const selection = selected({ ...raw, chosen, isHealthy: (row) => chosen(row) >= 0 }, ulog.flown);
    candidates.push({ airspeed: speedsIn(sampler, raw, raw.timeS, selection), selection });
  }
  if (validated && validatedS && pitots) {
    const selection = selected(
      { timeS: validatedS, instances: pitots, chosen: (row) => pitots[row], isHealthy: () => true },
      ulog.flown,
    );
    candidates.push({ airspeed: speedsIn(sampler, validated, validatedS, selection), selection });
  }
  const samples = (at: number): number => candidates[at]?.airspeed?.timeS.length ?? 0;
  return candidates[samples(1) > samples(0) ? 1 : 0] ?? {};
}

/** The pitot's thermometer, else the ambient temperature where an external sensor gives it. */
export function px4Temperature(ulog: Px4Log, pitotInstance: number): Series | undefined {
  const [pitot, airData] = [
    ulog.topic('differential_pressure', pitotInstance),
    ulog.topic('vehicle_air_data'),
  ];
  const source = airData?.column('temperature_source');
  return (
    (pitot && temperatureOf(stampsS(pitot), pitot.column('temperature'))) ??
    (airData &&
      source &&
      temperatureOf(stampsS(airData), airData.column('ambient_temperature'), (row) => source[row] > 0))
  );
}
