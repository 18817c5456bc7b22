import { bisectCenter } from 'd3-array';
import { WEEK_S } from '../../earth/gps-time.js';
import type { AirspeedStream, BaroStream, ImuStream } from '../../flight/flight.js';
import { clamp, DEGREE, triple } from '../../math/vector.js';
import type { BootLog } from '../autopilot/assemble.js';
import { ALWAYS_HOVERING } from '../autopilot/phases.js';
import { Sampler } from '../autopilot/samples.js';
import {
  airspeedOf,
  baroOf,
  currentOf,
  fixesOf,
  imuOf,
  offsetIn,
  positionsOf,
  sampleTimesS,
  supplyOf,
  temperatureOf,
  times,
  type Fixes,
} from '../autopilot/streams.js';
import { ardupilotCompass } from './ardupilot-compass.js';
import { ardupilotFlaps, ardupilotHover, ardupilotOutputs } from './ardupilot-outputs.js';
import type { Dataflash } from './container.js';
import { firstInstance, stampsS } from './instances.js';

/** What ArduPilot assumes of a u-blox receiver from the seventh generation on. */
const USUAL_GNSS_LATENCY_MS = 120;
const ELLIPSOID_HEIGHT_OPTION = 1 << 4;

function parametersIn(log: Dataflash): Map<string, number> {
  const messages = log.messages('PARM');
  const values = messages?.column('Value');
  const parameters = new Map<string, number>();
  messages?.texts('Name')?.forEach((name, row) => {
    if (values && Number.isFinite(values[row]) && !parameters.has(name)) parameters.set(name, values[row]);
  });
  return parameters;
}

function imuIn(sampler: Sampler, log: Dataflash): ImuStream | undefined {
  const imu = log.messages('IMU');
  const vector = (stem: string): (Float64Array | undefined)[] =>
    triple((axis) => imu?.column(stem + 'XYZ'[axis]));
  return imu && imuOf(sampler, stampsS(imu), vector('Acc'), vector('Gyr'), firstInstance(imu));
}

/** Gives a field of the accuracy message, GPA, for each row of GPS: the first receiver's, with the same stamp. */
function accuracyBeside(
  log: Dataflash,
  gpsStampsS: Float64Array,
): (name: string) => Float64Array | undefined {
  const accuracy = log.messages('GPA');
  const rowNumbers = accuracy && Float64Array.from({ length: accuracy.count }, (_, row) => row);
  const own =
    accuracy && new Sampler().take(stampsS(accuracy), [[rowNumbers, 0, Infinity]], firstInstance(accuracy));
  if (!own) return () => undefined;
  const [timeS, rows] = own;
  const nearest = gpsStampsS.map((atS) => (Number.isFinite(atS) ? bisectCenter(timeS, atS) : 0));
  return (name) => {
    const values = accuracy.column(name);
    const isPaired = (at: number, row: number): boolean => Math.abs(timeS[at] - gpsStampsS[row]) < 0.02;
    // The geoid hardly changes from one fix to the next, so a lost message need not cost a height.
    return values && nearest.map((at, row) => (isPaired(at, row) || name === 'Und' ? values[rows[at]] : NaN));
  };
}

function gnssIn(
  sampler: Sampler,
  log: Dataflash,
  parameters: ReadonlyMap<string, number>,
): Fixes | undefined {
  const gps = log.messages('GPS');
  // In the oldest logs, TimeMS is the time of week and T the boot time.
  const loggedS = times(gps?.column('TimeUS'), 1e-6) ?? times(gps?.column('T'), 1e-3);
  if (!gps || !loggedS) return undefined;
  const accuracy = accuracyBeside(log, loggedS);
  const [altitudeM, week, speedMps, courseDeg] = [
    gps.column('Alt'),
    gps.column('GWk', 'Week'),
    gps.column('Spd'),
    gps.column('GCrs'),
  ];
  const [undulationM, loggedEllipsoidM] = [accuracy('Und'), accuracy('AEl')];
  const isEllipsoidal = ((parameters.get('GPS_DRV_OPTIONS') ?? 0) & ELLIPSOID_HEIGHT_OPTION) !== 0;
  // `Und` has the opposite of the usual sign. Zero throughout means that the receiver did not report it.
  const fromUndulationM = undulationM?.some(Boolean)
    ? altitudeM?.map((value, row) => value - undulationM[row])
    : undefined;
  const hasSeparation = loggedEllipsoidM?.some(
    (value, row) => value !== 0 && Math.abs(value - (altitudeM?.[row] ?? 0)) > 0.02,
  );
  const ellipsoidM = isEllipsoidal ? altitudeM : hasSeparation ? loggedEllipsoidM : fromUndulationM;
  const along = (part: (angleRad: number) => number): Float64Array | undefined =>
    courseDeg && speedMps?.map((speed, row) => speed * part(courseDeg[row] * DEGREE));
  return fixesOf(
    sampler,
    {
      arrivalS: sampleTimesS(loggedS, times(accuracy('SMS'), 1e-3)),
      gpsS:
        week &&
        gps
          .column('GMS', 'TimeMS')
          ?.map((ms, row) =>
            week[row] > 0 && week[row] < 1e4 && ms < 1e9 ? week[row] * WEEK_S + ms / 1000 : NaN,
          ),
      fixType: gps.column('Status'),
      latitudeDeg: gps.column('Lat'),
      longitudeDeg: gps.column('Lng'),
      heightM: ellipsoidM ?? altitudeM,
      aboveGeoid: !ellipsoidM,
      velocityNedMps: [along(Math.cos), along(Math.sin), gps.column('VZ')],
      velocityIsValid: accuracy('VV'),
      horizontalAccuracyM: accuracy('HAcc'),
      verticalAccuracyM: accuracy('VAcc'),
    },
    firstInstance(gps),
  );
}

function healthyRows(log: Dataflash, name: string): (row: number) => boolean {
  const messages = log.messages(name)!;
  const [isFirst, health] = [firstInstance(messages), messages.column('H', 'Health')];
  return (row) => isFirst(row) && health?.[row] !== 0;
}

function baroIn(sampler: Sampler, log: Dataflash): BaroStream | undefined {
  const baro = log.messages('BARO');
  return (
    baro && baroOf(sampler, stampsS(baro), baro.column('Press'), baro.column('Alt'), healthyRows(log, 'BARO'))
  );
}

/** ARSP is the sensor's own message. The airspeed in other messages may be synthetic. */
function airspeedIn(sampler: Sampler, log: Dataflash): AirspeedStream | undefined {
  const pitot = log.messages('ARSP');
  return (
    pitot &&
    airspeedOf(sampler, stampsS(pitot), pitot.column('Airspeed'), 'indicated', healthyRows(log, 'ARSP'))
  );
}

/** The logged IMU has passed a second-order Butterworth filter, which delays slow motion by √2 / ω. */
function imuLagS(parameters: ReadonlyMap<string, number>): number {
  const cutoffHz = parameters.get('INS_GYRO_FILTER') ?? 0;
  return cutoffHz >= 1 ? Math.SQRT2 / (2 * Math.PI * cutoffHz) : 0;
}

/** VIBE counts the clippings since boot. */
function clippedAtS(log: Dataflash): number[] {
  const vibration = log.messages('VIBE');
  const clips =
    vibration &&
    new Sampler().take(
      stampsS(vibration),
      [[vibration.column('Clip', 'Clip0'), 0, Infinity]],
      firstInstance(vibration),
    );
  return clips ? [...clips[0].filter((_, row) => clips[1][row] > clips[1][row - 1])] : [];
}

/** Finds an ArduPilot log's streams by the messages and fields that it has, whatever its version. */
export function readArdupilot(log: Dataflash, source: string): BootLog {
  const sampler = new Sampler();
  const parameters = parametersIn(log);
  const banners = [
    ...(log.messages('VER')?.texts('FWS') ?? []),
    ...(log.messages('MSG')?.texts('Message') ?? []),
  ];
  const [, vehicle, version] =
    banners.map((text) => /^(?:Ardu|APM:)(\w+) V(\d+(?:\.\d+){1,2})/.exec(text)).find(Boolean) ?? [];
  const latencyMs =
    parameters.get('GPS1_DELAY_MS') || parameters.get('GPS_DELAY_MS') || USUAL_GNSS_LATENCY_MS;
  const outputs = ardupilotOutputs(sampler, log, parameters);
  const [pitot, battery] = [log.messages('ARSP'), log.messages('BAT') ?? log.messages('CURR')];
  const { mag, compass } = ardupilotCompass(sampler, log, parameters);
  const own = log.messages('POS');
  // The ratio is unknown where it was free to change in flight.
  const airspeedSetting = parameters.get('ARSPD_AUTOCAL')
    ? undefined
    : parameters.get('ARSPD_RATIO') || undefined;
  return {
    source,
    format: 'dataflash',
    autopilot: {
      system: 'ardupilot',
      version,
      parameters,
      imuLeverArmBodyM: offsetIn(parameters, 'INS_POS1_'),
      gnssLeverArmBodyM: offsetIn(parameters, 'GPS1_POS_', 'GPS_POS1_'),
      clippedAtS: clippedAtS(log),
    },
    imu: imuIn(sampler, log),
    imuLagS: imuLagS(parameters),
    fixes: gnssIn(sampler, log, parameters),
    gnssLatencyS: clamp(latencyMs / 1000, 0, 0.5),
    baro: baroIn(sampler, log),
    airspeed: airspeedIn(sampler, log),
    mag,
    // The barometer's thermometer is warmed by the board.
    airTemperatureK: pitot && temperatureOf(stampsS(pitot), pitot.column('Temp'), healthyRows(log, 'ARSP')),
    supplyV: battery && supplyOf(stampsS(battery), battery.column('Volt'), firstInstance(battery)),
    currentA: battery && currentOf(stampsS(battery), battery.column('Curr'), firstInstance(battery)),
    settings: { airspeedSetting, compass },
    onBoardTrack: own && positionsOf(stampsS(own), own.column('Lat'), own.column('Lng')),
    outputs,
    demands: [],
    flaps: ardupilotFlaps(sampler, log, outputs),
    hover: vehicle === 'Copter' ? [ALWAYS_HOVERING] : ardupilotHover(log, outputs),
    findings: [...log.findings, ...sampler.findings(source)],
  };
}
