import { median } from 'd3-array';
import { warning, type Finding } from '../../errors/finding.js';
import { CURRENT_CHANNEL, SUPPLY_CHANNEL, type Series } from '../../flight/flight.js';
import { periodS } from '../../flight/series.js';
import { DEGREE } from '../../math/vector.js';
import { counted, listed } from '../../text/wording.js';
import { assemble, type LoggedOutput } from '../autopilot/assemble.js';
import { lagFindings } from '../autopilot/delays.js';
import { estimatedFixFindings, onlyFedFixes } from '../autopilot/estimates.js';
import { Damage } from '../autopilot/messages.js';
import { ALWAYS_HOVERING } from '../autopilot/phases.js';
import { Sampler } from '../autopilot/samples.js';
import {
  airspeedOf,
  currentOf,
  fixesOf,
  imuOf,
  magOf,
  positionsOf,
  seriesOf,
  supplyOf,
  temperatureOf,
  times,
  type Fixes,
} from '../autopilot/streams.js';
import type { Recording } from '../common/recording.js';
import { flapTravels, liftExclusions } from '../dataflash/ardupilot-outputs.js';
import { isTailsitter } from '../ulog/px4-log.js';
import { HOVER_BORESIGHT_RAD } from '../ulog/px4.js';
import { collect, type Collected } from './boots.js';
import { dialectOf } from './dialect.js';
import { FIX_TYPES } from './fixes.js';
import { outputNamed } from './outputs.js';
import { surveyTlog, type LoggedVehicle } from './survey.js';

/** By MAV_TYPE. */
const ROTORCRAFT_TYPES = [2, 3, 4, 13, 14, 15];

function fixesIn(
  sampler: Sampler,
  { tables, gpsAheadS, aboveGeoid }: Collected,
  latencyS: number,
): Fixes | undefined {
  const [
    timeS,
    fixType,
    latitudeRad,
    longitudeRad,
    heightM,
    sigmaM,
    verticalAccuracyM,
    sigmaClimbMps,
    ...velocityNedMps
  ] = tables.get('gnss') ?? [];
  const fixes = fixesOf(sampler, {
    arrivalS: timeS?.map((atS) => atS + latencyS),
    gpsS: timeS?.map((atS) => atS + gpsAheadS),
    fixType,
    qualities: FIX_TYPES,
    latitudeDeg: times(latitudeRad, 1 / DEGREE),
    longitudeDeg: times(longitudeRad, 1 / DEGREE),
    heightM,
    aboveGeoid,
    velocityNedMps,
    velocityIsValid: undefined,
    horizontalAccuracyM: times(sigmaM, Math.SQRT2),
    verticalAccuracyM,
  });
  return fixes && { ...fixes, sigmaClimbMps: fixes.timeS.map(() => sigmaClimbMps[0]) };
}

function outputsIn(sampler: Sampler, vehicle: LoggedVehicle, { tables }: Collected): LoggedOutput[] {
  const outputs = [...tables].flatMap(([channel, [timeS, values]]) => {
    const output = outputNamed(vehicle, channel);
    const series = output && seriesOf(sampler, timeS, [values, -2e5, 2e5]);
    if (!output || !series) return [];
    const isIdle =
      output.role.kind === 'propeller-speed'
        ? !series.values.some(Boolean)
        : output.role.kind === 'unknown' &&
          vehicle.parameters.size > 0 &&
          series.values.every((value) => value === series.values[0]);
    return isIdle ? [] : [{ ...output, series }];
  });
  // As in PX4's own logs, the pulses count only where the commands behind them are not known.
  const hasCommands = vehicle.system === 'px4' && outputs.some(({ channel }) => channel.startsWith('servo'));
  const isSpeed = ({ role }: LoggedOutput): number => Number(role.kind === 'propeller-speed');
  return outputs
    .filter(({ channel }) => !(hasCommands && channel.startsWith('output')))
    .sort((a, b) => isSpeed(a) - isSpeed(b));
}

function linkFindings(
  file: string,
  { systemId, others, parameters }: LoggedVehicle,
  { boots }: Collected,
): Finding[] {
  const findings: Finding[] = [];
  if (others.length > 0) {
    const message = `${file}: system ${systemId} was read, and not the other ${counted(others.length, 'vehicle')} (${listed(others.map(String))}).`;
    findings.push(warning('other-vehicles', message, 'Record one aircraft at a time.'));
  }
  if (parameters.size === 0) {
    const message = `${file} has no parameters, so the servos' roles, the filters and the delays are not known.`;
    findings.push(
      warning('no-parameters', message, 'Let the ground station fetch the parameters while it records.'),
    );
  }
  if (boots > 1) {
    const message = `${file}: the autopilot rebooted ${counted(boots - 1, 'time')}. Times without GPS time were moved on, to follow those before.`;
    findings.push({ severity: 'note', code: 'rebooted', message });
  }
  return findings;
}

/** A telemetry log, by the same mapping as the live stream. So its clock is the autopilot's own, and is not fitted. */
export function readTlog(bytes: Uint8Array, file: string): Recording {
  const [vehicle, sampler, damage] = [surveyTlog(bytes, file), new Sampler(), new Damage()];
  const [collected, dialect] = [collect(bytes, vehicle, damage), dialectOf(vehicle)];
  const table = (name: string): readonly Float64Array[] => collected.tables.get(name) ?? [];
  const pair = (name: string): [Float64Array, Float64Array] => [table(name)[0], table(name)[1]];
  const { system, version, parameters } = vehicle;
  const { receiver, settings, instances, imuLeverArmBodyM } = dialect;
  const outputs = outputsIn(sampler, vehicle, collected);
  const [[imuS, ...imu], [magS, ...fieldUt], [ownS, ...own]] = ['imu', 'mag', 'position'].map(table);
  const baro = seriesOf(sampler, table('baro')[0], [table('baro')[1], -2000, 30000]);
  const streams = {
    imu: imuOf(sampler, imuS, imu.slice(0, 3), imu.slice(3)),
    fixes: fixesIn(sampler, collected, receiver.latencyS),
    baro: baro && { timeS: baro.timeS, altitudeM: baro.values, fromPressure: true },
    airspeed: airspeedOf(sampler, ...pair('airspeed'), 'indicated'),
    mag: magOf(sampler, magS, fieldUt),
    airTemperatureK: temperatureOf(...pair('temperature')),
    supplyV: supplyOf(...pair(SUPPLY_CHANNEL)),
    currentA: currentOf(...pair(CURRENT_CHANNEL)),
    onBoardTrack: positionsOf(ownS, own[0], own[1]),
  };
  const recording = assemble({
    ...streams,
    source: file,
    format: 'tlog',
    autopilot: {
      system,
      version,
      parameters,
      instances,
      imuLeverArmBodyM,
      imuBoresightRad: system === 'px4' && isTailsitter(vehicle) ? HOVER_BORESIGHT_RAD : undefined,
      gnssLeverArmBodyM: receiver.antennaBodyM,
      throttleGain: parameters.get('FW_BAT_SCALE_EN') || parameters.get('FWD_BAT_VOLT_MIN') ? NaN : undefined,
      clippedAtS: [],
    },
    lagsS: {},
    gnssLatencyS: receiver.latencyS,
    settings: { airspeedSetting: settings.airspeedSetting, compass: settings.compass },
    outputs,
    demands: [],
    flaps: flapTravels(outputs),
    hover:
      ROTORCRAFT_TYPES.includes(vehicle.type ?? 0) && !parameters.has('Q_ENABLE')
        ? [ALWAYS_HOVERING]
        : liftExclusions(outputs),
    switches: [],
    findings: [
      ...damage.findings(file, 'That is usual where a ground station was not closed.'),
      ...sampler.findings(file),
      ...linkFindings(file, vehicle, collected),
      ...(dialect.hasOnlyFedFixes ? [onlyFedFixes(file)] : []),
      ...estimatedFixFindings(file, collected.echoes, 'had been fed to the autopilot'),
      ...lagFindings(file, dialect.lagsS),
    ],
  });
  // The commands have been filled in since they were sent.
  const sent = outputs
    .filter(({ role }) => role.kind !== 'propeller-speed')
    .map(({ channel }): Pick<Series, 'timeS'> => ({ timeS: collected.sentS(channel)! }));
  const asSent = {
    commandSamples: sent[0]?.timeS.length,
    commandRateHz: median(sent, (each) => 1 / periodS(each)),
  };
  return { ...recording, autopilot: { ...recording.autopilot!, ...asSent } };
}
