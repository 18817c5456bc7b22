import { pressurePa } from '../../../src/earth/atmosphere.js';
import { interpolated } from '../../../src/flight/series.js';
import { seededRandom } from '../../../src/math/random.js';
import { DEGREE } from '../../../src/math/vector.js';
import { DataflashWriter } from './dataflash-writer.js';
import { UlogWriter } from './ulog-writer.js';

export const GPS_WEEK = 2310;
/** Unix time at the start of that week, which is 18 s before UTC's midnight. */
const WEEK_START_UNIX_S = Date.UTC(2024, 3, 14) / 1000 - 18;
export const UNDULATION_M = 30;

/** A level circle at 20 m/s with gently moving controls: cheap, and known exactly. */
export function circlingFlight({ startS = 210000, durationS = 30, imuHz = 50 } = {}) {
  const every = (rateHz) =>
    Float64Array.from({ length: durationS * rateHz + 1 }, (_, row) => startS + row / rateHz);
  const [fast, slow] = [every(imuHz), every(5)];
  const wave = (timeS, size, rateRadps, mean = 0) =>
    timeS.map((atS) => mean + size * Math.sin(rateRadps * (atS - startS)));
  const cosine = (timeS, size, mean = 0) => timeS.map((atS) => mean + size * Math.cos(0.1 * (atS - startS)));
  const commandTimeS = every(50);
  return {
    source: 'circle',
    findings: [],
    imu: {
      timeS: fast,
      specificForceMps2: [wave(fast, 0.5, 1), wave(fast, 0.2, 2), wave(fast, 1, 3, -10)],
      angularRateRadps: [wave(fast, 0.6, 4), wave(fast, 0.3, 5), wave(fast, 0.2, 3, 0.1)],
    },
    gnss: {
      timeS: slow,
      latitudeRad: wave(slow, 200 / 6.37e6, 0.1, 46 * DEGREE),
      longitudeRad: cosine(slow, -200 / 6.39e6 / Math.cos(46 * DEGREE), 7 * DEGREE),
      heightM: wave(slow, 2, 0.2, 600),
      velocityNedMps: [cosine(slow, 20), wave(slow, 20, 0.1), wave(slow, 0.4, 0.2)],
    },
    baro: { timeS: slow, altitudeM: wave(slow, 2, 0.2, 570) },
    airspeed: { timeS: slow, speedMps: wave(slow, 1, 0.3, 19), kind: 'indicated' },
    commands: new Map(
      Object.entries({ roll: [0.4, 4], pitch: [0.3, 5], yaw: [0.2, 3], throttle: [0.2, 0.7, 0.6] }).map(
        ([name, shape]) => [name, { timeS: commandTimeS, values: wave(commandTimeS, ...shape) }],
      ),
    ),
  };
}

/** A simulated flight with its channels replaced by what its platform makes of them: roll, pitch, yaw and throttle. */
export function withDemands(flight, { actuators }) {
  const { timeS } = [...flight.commands.values()][0];
  const demand = (actuator, scale = 1) => ({
    timeS,
    values: timeS.map((_, row) =>
      Object.entries(actuator?.channels ?? {}).reduce(
        (total, [name, weight]) => total + scale * weight * flight.commands.get(name).values[row],
        scale * (actuator?.shift ?? 0),
      ),
    ),
  });
  const { aileron, elevator, rudder, propeller } = actuators;
  const throttle = demand(propeller, -1 / propeller.shift);
  return {
    ...flight,
    commands: new Map(
      Object.entries({ roll: demand(aileron), pitch: demand(elevator), yaw: demand(rudder), throttle }),
    ),
  };
}

/** Each servo's ArduPilot function, its PX4 type, and its travel for roll, pitch and yaw. */
const SERVOS = {
  conventional: [
    [4, 15, [1, 0, 0]],
    [19, 3, [0, 1, 0]],
    [21, 4, [0, 0, 1]],
  ],
  'flying-wing': [
    [77, 5, [-0.5, 0.5, 0]],
    [78, 6, [0.5, 0.5, 0]],
  ],
  'v-tail': [
    [4, 15, [1, 0, 0]],
    [79, 7, [0, 0.5, 0.5]],
    [80, 8, [0, 0.5, -0.5]],
  ],
};

function* events(flight, { bootS = 95, drift = 0, latencyS, jitterS = 0, commandStride = 1 }) {
  const random = seededRandom(7);
  const streams = {
    imu: flight.imu,
    gnss: flight.gnss,
    baro: flight.baro,
    airspeed: flight.airspeed,
    demands: flight.commands.get('roll'),
  };
  const all = Object.entries(streams).flatMap(([kind, stream]) =>
    [...(stream?.timeS ?? [])].map((atS, row) => {
      const lateS = kind === 'gnss' ? latencyS + jitterS * random.uniform() ** 3 : 0;
      return {
        kind,
        row,
        atS,
        stampUs: Math.round(1e6 * (bootS + (atS + lateS - flight.imu.timeS[0]) * (1 + drift))),
      };
    }),
  );
  for (const event of all.sort((a, b) => a.stampUs - b.stampUs)) {
    yield event;
    if (event.kind === 'demands' && event.row % commandStride === 0) yield { ...event, kind: 'outputs' };
  }
}

const rowOf = (columns, row) => columns.map((column) => column[row]);
const demandsAt = (flight, row) =>
  ['roll', 'pitch', 'yaw', 'throttle'].map((name) => flight.commands.get(name).values[row]);
const mixed = (layout, demands) =>
  SERVOS[layout].map(([, , mix]) => mix.reduce((total, share, axis) => total + share * demands[axis], 0));

/** `era: 'mixer'` writes the names of PX4 1.11, with pulse widths and no roles. `each` may add messages. */
export function px4Log(
  flight,
  {
    layout = 'conventional',
    era = 'allocation',
    demands = false,
    parameters = {},
    each,
    formats = {},
    ...timing
  } = {},
) {
  const old = era === 'mixer';
  const position = old
    ? 'int32_t lat;int32_t lon;int32_t alt;int32_t alt_ellipsoid'
    : 'double latitude_deg;double longitude_deg;double altitude_msl_m;double altitude_ellipsoid_m';
  const writer = new UlogWriter()
    .format(
      'sensor_combined',
      'uint64_t timestamp;float[3] gyro_rad;float[3] accelerometer_m_s2;uint32_t gyro_integral_dt;uint32_t accelerometer_integral_dt;int32_t accelerometer_timestamp_relative;uint8_t accelerometer_clipping;uint8_t[7] _padding0',
    )
    .format(
      'vehicle_gps_position',
      `uint64_t timestamp;uint32_t device_id;uint64_t time_utc_usec;${position};float eph;float epv;float vel_n_m_s;float vel_e_m_s;float vel_d_m_s;uint8_t fix_type;bool vel_ned_valid`,
    )
    .format('vehicle_air_data', 'uint64_t timestamp;float baro_pressure_pa')
    .format(
      'airspeed_validated',
      'uint64_t timestamp;float indicated_airspeed_m_s;int8_t selected_airspeed_index',
    )
    .format('actuator_servos', 'uint64_t timestamp;float[8] control')
    .format('actuator_motors', 'uint64_t timestamp;float[2] control')
    .format('actuator_outputs', 'uint64_t timestamp;uint32_t noutputs;float[16] output')
    .format('vehicle_torque_setpoint', 'uint64_t timestamp;float[3] xyz')
    .info('ver_sw_release', old ? 0x010b03ff : 0x010f04ff)
    .parameters({
      ...(old
        ? {}
        : {
            CA_AIRFRAME: 1,
            ...Object.fromEntries(SERVOS[layout].map(([, type], at) => [`CA_SV_CS${at}_TYPE`, type])),
          }),
      ...parameters,
    });
  for (const [name, fields] of Object.entries(formats)) writer.format(name, fields);
  const { imu, gnss, baro, airspeed } = flight;
  for (const event of events(flight, { latencyS: 0.11, ...timing })) {
    const { kind, row, atS, stampUs: timestamp } = event;
    if (kind === 'imu')
      writer.data('sensor_combined', {
        timestamp,
        gyro_rad: rowOf(imu.angularRateRadps, row),
        accelerometer_m_s2: rowOf(imu.specificForceMps2, row),
        ...timing.imuFields,
      });
    if (kind === 'baro')
      writer.data('vehicle_air_data', { timestamp, baro_pressure_pa: pressurePa(baro.altitudeM[row]) });
    if (kind === 'airspeed')
      writer.data('airspeed_validated', {
        timestamp,
        indicated_airspeed_m_s: airspeed.speedMps[row],
        selected_airspeed_index:
          typeof timing.airspeedSource === 'function'
            ? timing.airspeedSource(timestamp)
            : (timing.airspeedSource ?? 1),
      });
    if (kind === 'demands' && demands)
      writer.data('vehicle_torque_setpoint', { timestamp, xyz: demandsAt(flight, row) });
    if (kind === 'gnss') {
      const [latitude_deg, longitude_deg, heightM] = [
        gnss.latitudeRad[row] / DEGREE,
        gnss.longitudeRad[row] / DEGREE,
        gnss.heightM[row],
      ];
      const [vel_n_m_s, vel_e_m_s, vel_d_m_s] = rowOf(gnss.velocityNedMps, row);
      writer.data('vehicle_gps_position', {
        ...{
          timestamp,
          time_utc_usec: timing.noUtc ? 0 : WEEK_START_UNIX_S * 1e6 + Math.round(atS * 1e6),
          device_id: timing.deviceAt?.(timestamp),
          fix_type: 3,
          eph: 1.4,
          epv: 3,
        },
        ...{
          latitude_deg,
          longitude_deg,
          altitude_msl_m: heightM - UNDULATION_M,
          altitude_ellipsoid_m: heightM,
        },
        ...{
          lat: latitude_deg * 1e7,
          lon: longitude_deg * 1e7,
          alt: (heightM - UNDULATION_M) * 1e3,
          alt_ellipsoid: heightM * 1e3,
        },
        ...{ vel_n_m_s, vel_e_m_s, vel_d_m_s, vel_ned_valid: 1 },
      });
    }
    if (kind === 'outputs') {
      const [servos, throttle] = [mixed(layout, demandsAt(flight, row)), demandsAt(flight, row)[3]];
      // The mixer's first servo is reversed.
      const output = [
        ...servos.map((value, at) => Math.round(1500 + (at === 0 ? -500 : 500) * value)),
        Math.round(1000 + 1000 * throttle),
        1500,
      ];
      if (old) writer.data('actuator_outputs', { timestamp, noutputs: output.length, output });
      else
        writer
          .data('actuator_servos', { timestamp, control: [...servos, ...Array(8).fill(NaN)] })
          .data('actuator_motors', { timestamp, control: [throttle, NaN] });
    }
    each?.(writer, event);
  }
  return writer;
}

/** The second servo is reversed and off centre. Output 4 is the throttle; `extra` gives the pulse of output 5. */
export function ardupilotLog(
  flight,
  { layout = 'conventional', parameters = {}, undulation = true, extra, rpm, ...timing } = {},
) {
  const writer = new DataflashWriter()
    .format('MSG', 'QZ', 'TimeUS,Message')
    .format('IMU', 'QBffffff', 'TimeUS,I,GyrX,GyrY,GyrZ,AccX,AccY,AccZ')
    .format('GPS', 'QBBIHLLefff', 'TimeUS,I,Status,GMS,GWk,Lat,Lng,Alt,Spd,GCrs,VZ')
    .format('GPA', 'QBCCBf', 'TimeUS,I,HAcc,VAcc,VV,Und')
    .format('BARO', 'QBf', 'TimeUS,I,Press')
    .format('ARSP', 'QBfB', 'TimeUS,I,Airspeed,H')
    .format('RCOU', 'QHHHHH', 'TimeUS,C1,C2,C3,C4,C5')
    .format('ESC', 'QBf', 'TimeUS,Instance,RPM')
    .add('MSG', 1, 'ArduPlane V4.5.7 (simulated, for tests)')
    .parameters({
      ...Object.fromEntries(
        SERVOS[layout].flatMap(([code], at) =>
          Object.entries({ FUNCTION: code, MIN: 1100, MAX: 1900, TRIM: 1500 }).map(([key, value]) => [
            `SERVO${at + 1}_${key}`,
            value,
          ]),
        ),
      ),
      ...{ SERVO2_REVERSED: 1, SERVO2_TRIM: 1520, SERVO4_FUNCTION: 70, SERVO4_MIN: 1000, SERVO4_MAX: 2000 },
      ...parameters,
    });
  const { imu, gnss, baro, airspeed } = flight;
  for (const { kind, row, atS, stampUs } of events(flight, { latencyS: 0.12, commandStride: 2, ...timing })) {
    if (kind === 'imu')
      writer.add(
        'IMU',
        stampUs,
        0,
        ...rowOf(imu.angularRateRadps, row),
        ...rowOf(imu.specificForceMps2, row),
      );
    if (kind === 'baro')
      writer.add('BARO', stampUs, 0, pressurePa(baro.altitudeM[row])).add('BARO', stampUs, 1, 50000);
    if (kind === 'airspeed') writer.add('ARSP', stampUs, 0, airspeed.speedMps[row], 1);
    if (kind === 'gnss') {
      const [north, east, down] = rowOf(gnss.velocityNedMps, row);
      const place = [
        gnss.latitudeRad[row] / DEGREE,
        gnss.longitudeRad[row] / DEGREE,
        gnss.heightM[row] - UNDULATION_M,
      ];
      const time = [Math.round((atS % 604800) * 1000), GPS_WEEK + Math.floor(atS / 604800)];
      writer.add(
        'GPS',
        stampUs,
        0,
        3,
        ...time,
        ...place,
        Math.hypot(north, east),
        Math.atan2(east, north) / DEGREE,
        down,
      );
      writer.add('GPA', stampUs, 0, 1.4, 3, 1, undulation ? -UNDULATION_M : 0);
    }
    if (kind === 'outputs') {
      const [first, second, third] = mixed(layout, demandsAt(flight, row));
      const throttle = flight.commands.get('throttle');
      const pulses = [
        1500 + 400 * first,
        1520 - 400 * second,
        third === undefined ? 0 : 1500 + 400 * third,
        1000 + 1000 * throttle.values[row],
      ];
      writer.add('RCOU', stampUs, ...pulses, extra?.(atS - imu.timeS[0]) ?? 0);
      if (rpm) writer.add('ESC', stampUs, 3, rpm * interpolated(throttle.timeS, throttle.values, atS - 0.1));
    }
  }
  return writer;
}
