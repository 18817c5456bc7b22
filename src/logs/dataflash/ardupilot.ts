import { clamp } from '../../math/vector.js';
import type { BootLog } from '../autopilot/assemble.js';
import { secondOrderLagS, type Lags } from '../autopilot/delays.js';
import { flownOf, ParameterHistory, usualInFlight, type Parameters } from '../autopilot/parameters.js';
import { ALWAYS_HOVERING } from '../autopilot/phases.js';
import { Sampler } from '../autopilot/samples.js';
import { switchesOf } from '../autopilot/selection.js';
import { currentOf, offsetIn, positionsOf, supplyOf } from '../autopilot/streams.js';
import { ardupilotCompass } from './ardupilot-compass.js';
import { ardupilotGnss, gpsMessages, receiverOf } from './ardupilot-gnss.js';
import { ardupilotFlaps, ardupilotHover, ardupilotOutputs } from './ardupilot-outputs.js';
import { ardupilotBaro, ardupilotImu, ardupilotPitot, type Source } from './ardupilot-sensors.js';
import type { Dataflash } from './container.js';
import { firstInstance, instancesOf, laneChoices, stampsS } from './instances.js';

/** What must not change between flights. Ratios and reversals may: the readings are converted. */
const UNCONVERTED =
  /^(SERVO\d+_FUNCTION|(GPS\d_POS|GPS_POS\d|INS_POS\d)_[XYZ]|AHRS_ORIENTATION|DSPOILER_OPTS|COMPASS_(SCALE|DIA|ODI|ORIENT).*)$/;

function historyIn(log: Dataflash): ParameterHistory {
  const messages = log.messages('PARM');
  const [timeS, values] = [messages && stampsS(messages), messages?.column('Value')];
  // The oldest messages have no time, and only the first value of each is taken.
  const entries = messages
    ?.texts('Name')
    ?.map((name, row) => ({ name, timeS: timeS?.[row] ?? NaN, value: values?.[row] ?? NaN }));
  return new ParameterHistory(entries?.filter(({ value }) => Number.isFinite(value)) ?? []);
}

/** VIBE counts the clippings since boot. */
function clippedAtS(log: Dataflash, instance: number): number[] {
  const vibration = log.messages('VIBE');
  if (!vibration) return [];
  const instances = instancesOf(vibration);
  const counts = vibration.column('Clip', `Clip${instance}`);
  const clips = new Sampler().take(
    stampsS(vibration),
    [[counts, 0, Infinity]],
    (row) => (instances?.[row] ?? instance) === instance,
  );
  return clips ? [...clips[0].filter((_, row) => clips[1][row] > clips[1][row - 1])] : [];
}

/** ArduPlane multiplies the throttle by the highest voltage over the resting one. NaN where that is not logged. */
function throttleGain({ log, parameters, flown }: Source): number | undefined {
  const [lowV, highV] = ['MIN', 'MAX'].map((end) => parameters.get(`FWD_BAT_VOLT_${end}`) ?? 0);
  if (!(lowV > 0 && lowV < highV)) return undefined;
  const battery = log.messages('BAT');
  const [instances, wanted] = [battery && instancesOf(battery), parameters.get('FWD_BAT_IDX') ?? 0];
  const volts = battery
    ?.column('VoltR', 'Volt')
    ?.map((value, row) => ((instances?.[row] ?? 0) === wanted ? value : NaN));
  return highV / clamp(usualInFlight(flown, battery && stampsS(battery), volts) ?? NaN, lowV, highV);
}

/** ARSP is from before the pitot's filter. EK3_HGT_DELAY is only the EKF's guess, which ArduPlane's logs do not bear out. */
export const lagsIn = (parameters: Parameters): Lags => ({
  accelerometer: secondOrderLagS(parameters.get('INS_ACCEL_FILTER')),
  gyro: secondOrderLagS(parameters.get('INS_GYRO_FILTER')),
});

/** Finds an ArduPilot log's streams by the messages and fields that it has, whatever its version. */
export function readArdupilot(log: Dataflash, file: string): BootLog {
  const [sampler, history, gps] = [new Sampler(), historyIn(log), gpsMessages(log)];
  const flown = flownOf(gps?.timeS, gps?.column('Spd'));
  const parameters = history.at(flown.middleS);
  const source = { sampler, log, parameters, history, flown, lane: laneChoices(log, parameters) };
  const banners = [
    ...(log.messages('VER')?.texts('FWS') ?? []),
    ...(log.messages('MSG')?.texts('Message') ?? []),
  ];
  const [, vehicle, version] =
    banners.map((text) => /^(?:Ardu|APM:)(\w+) V(\d+(?:\.\d+){1,2})/.exec(text)).find(Boolean) ?? [];
  const outputs = ardupilotOutputs(source);
  const [inertial, gnss, baro, pitot, compass] = [
    ardupilotImu(source),
    ardupilotGnss(source, gps, file),
    ardupilotBaro(source),
    ardupilotPitot(source, file),
    ardupilotCompass(source),
  ] as const;
  const instances = {
    imu: inertial.selection?.main ?? 0,
    gnss: gnss.selection?.main ?? 0,
    airspeed: pitot.selection?.main ?? 0,
  };
  const receiver = receiverOf(parameters, instances.gnss);
  const [battery, own] = [log.messages('BAT') ?? log.messages('CURR'), log.messages('POS')];
  const sensors = { IMU: inertial, receiver: gnss, barometer: baro, pitot, compass };
  return {
    source: file,
    format: 'dataflash',
    autopilot: {
      system: 'ardupilot',
      version,
      parameters,
      instances,
      imuLeverArmBodyM: offsetIn(parameters, `INS_POS${instances.imu + 1}_`),
      gnssLeverArmBodyM: receiver.antennaBodyM,
      throttleGain: throttleGain(source),
      clippedAtS: clippedAtS(log, instances.imu),
    },
    imu: inertial.imu,
    lagsS: lagsIn(parameters),
    fixes: gnss.fixes,
    gnssLatencyS: receiver.latencyS,
    baro: baro.baro,
    airspeed: pitot.airspeed,
    mag: compass.mag,
    airTemperatureK: pitot.airTemperatureK,
    supplyV: battery && supplyOf(stampsS(battery), battery.column('Volt'), firstInstance(battery)),
    currentA: battery && currentOf(stampsS(battery), battery.column('Curr'), firstInstance(battery)),
    settings: { airspeedSetting: pitot.ratio, compass: compass.compass },
    onBoardTrack: own && positionsOf(stampsS(own), own.column('Lat'), own.column('Lng')),
    outputs,
    demands: [],
    flaps: ardupilotFlaps(sampler, log, outputs),
    hover: vehicle === 'Copter' ? [ALWAYS_HOVERING] : ardupilotHover(log, outputs),
    switches: Object.entries(sensors).flatMap(([name, { selection }]) =>
      selection ? switchesOf(name, selection, flown) : [],
    ),
    findings: [
      ...log.findings,
      ...sampler.findings(file),
      ...gnss.findings,
      ...pitot.findings,
      ...history.findings(file, flown, UNCONVERTED),
    ],
  };
}
