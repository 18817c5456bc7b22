import { DEGREE } from '../../../src/math/vector.js';

const zigzag = (value) => ((value << 1) ^ (value >> 31)) >>> 0;
const fits = (value, bits) => value >= -(2 ** (bits - 1)) && value < 2 ** (bits - 1);

function unsigned(value) {
  const bytes = [];
  for (value >>>= 0; value > 127; value >>>= 7) bytes.push((value & 127) | 128);
  return [...bytes, value];
}
const signed = (value) => unsigned(zigzag(value));

function three([a, b, c]) {
  const all = (bits) => [a, b, c].every((value) => fits(value, bits));
  if (all(2)) return [((a & 3) << 4) | ((b & 3) << 2) | (c & 3)];
  if (all(4)) return [64 | (a & 15), ((b & 15) << 4) | (c & 15)];
  if (all(6)) return [128 | (a & 63), b & 63, c & 63];
  const sizes = [a, b, c].map((value) => [1, 2, 3, 4].find((size) => fits(value, 8 * size)));
  const lead = sizes.reduce((bits, size, i) => bits | ((size - 1) << (2 * i)), 192);
  return [
    lead,
    ...[a, b, c].flatMap((value, i) => Array.from({ length: sizes[i] }, (_, n) => (value >> (8 * n)) & 255)),
  ];
}

function four(values) {
  const codes = values.map((value) => (value === 0 ? 0 : fits(value, 4) ? 1 : fits(value, 8) ? 2 : 3));
  const digits = values
    .map((value, i) =>
      (value & 0xffff)
        .toString(16)
        .padStart(4, '0')
        .slice(4 - [0, 1, 2, 4][codes[i]]),
    )
    .join('');
  return [
    codes.reduce((bits, code, i) => bits | (code << (2 * i)), 0),
    ...Buffer.from(digits + (digits.length % 2 ? '0' : ''), 'hex'),
  ];
}

const eight = (values) =>
  values.length === 1
    ? signed(values[0])
    : [
        values.reduce((bits, value, i) => bits | (value ? 1 << i : 0), 0),
        ...values.filter(Boolean).flatMap(signed),
      ];

export function encoded(encodings, values) {
  const bytes = [];
  for (let at = 0; at < values.length;) {
    const encoding = encodings[at];
    let count = { 7: 3, 8: 4 }[encoding] ?? 1;
    while (encoding === 6 && count < 8 && encodings[at + count] === 6) count++;
    const group = values.slice(at, (at += count));
    const write = {
      0: () => signed(group[0]),
      1: () => unsigned(group[0]),
      3: () => unsigned(-group[0] & 0x3fff),
      6: eight,
      7: three,
      8: four,
      9: () => [],
    };
    bytes.push(...write[encoding](group));
  }
  return bytes;
}

const vector = (stem, ...codes) => [0, 1, 2].map((axis) => [`${stem}[${axis}]`, ...codes]);
/** Name, then predictor and encoding in I frames and in P frames. */
const MAIN = [
  ['loopIteration', 0, 1, 6, 9],
  ['time', 0, 1, 2, 0],
  ...vector('axisI', 0, 0, 1, 7),
  ...[0, 1, 2, 3].map((i) => [`rcCommand[${i}]`, 0, 0, 1, 8]),
  ['vbat', 9, 3, 1, 6],
  ...vector('magADC', 0, 0, 1, 6),
  ['BaroAlt', 0, 0, 1, 6],
  ['AirSpeed', 0, 0, 1, 6],
  ...vector('gyroADC', 0, 0, 3, 0),
  ...vector('accSmooth', 0, 0, 3, 0),
  ['motor[0]', 4, 1, 3, 0],
  ['servo[0]', 8, 0, 3, 0],
  ['servo[1]', 8, 0, 3, 0],
];
const GPS = [
  'time',
  'GPS_fixType',
  'GPS_numSat',
  'GPS_coord[0]',
  'GPS_coord[1]',
  'GPS_altitude',
  'GPS_eph',
  'GPS_epv',
  ...vector('GPS_velned').flat(),
];
const GPS_ENCODINGS = [1, 1, 1, 0, 0, 0, 1, 1, 0, 0, 0];
const column = (at) => MAIN.map((field) => field[at]);

function header(firmware, settings) {
  const lines = {
    Product: 'Blackbox flight data recorder by Nicholas Sherlock',
    'Data version': 2,
    'I interval': 8,
    'Field I name': column(0),
    'Field I predictor': column(1),
    'Field I encoding': column(2),
    'Field P predictor': column(3),
    'Field P encoding': column(4),
    'Field H name': 'GPS_home[0],GPS_home[1]',
    'Field H predictor': '0,0',
    'Field H encoding': '0,0',
    'Field G name': GPS,
    'Field G predictor': '10,0,0,7,7,0,0,0,0,0,0',
    'Field G encoding': GPS_ENCODINGS,
    'Field S name': 'escRPM',
    'Field S predictor': '0',
    'Field S encoding': '1',
    'Firmware revision': firmware,
    ...{ minthrottle: 1050, acc_1G: 2048, vbatref: 1260, gyro_lpf_hz: 25, acc_lpf_hz: 15 },
    ...settings,
  };
  return Buffer.from(
    Object.entries(lines)
      .map(([key, value]) => `H ${key}:${value}\n`)
      .join(''),
  );
}

/** One arming of a flight with commands at 50 Hz, an IMU at a multiple of that, and its other sensors at 5 Hz, as a flying wing under INAV. */
export function blackboxLog(
  flight,
  { bootS = 60, firmware = 'INAV 8.0.0 (test)', homeAt, settings, satellitesAt, rpmAt } = {},
) {
  const { imu, gnss, baro, airspeed, commands } = flight;
  const home = [gnss.latitudeRad[0], gnss.longitudeRad[0]].map((rad) => Math.round((1e7 * rad) / DEGREE));
  const frames = [header(firmware, settings)];
  const add = (letter, bytes) => frames.push(Buffer.from([letter.charCodeAt(0), ...bytes]));
  const perCommand = Math.round(0.02 / (imu.timeS[1] - imu.timeS[0]));
  let [previous, before] = [];
  imu.timeS.forEach((atS, row) => {
    const slow = Math.floor(row / (10 * perCommand));
    const [roll, pitch, , throttle] = [...commands.values()].map(
      ({ values }) => values[Math.floor(row / perCommand)],
    );
    const leftUp = (columns, unit) => columns.map((each, axis) => ((axis ? -1 : 1) * each[row]) / unit);
    const velocity = gnss.velocityNedMps.map((each) => 100 * each[slow]);
    const values = [
      ...[row, 1e6 * (bootS + atS - imu.timeS[0]), row % 3, (row * row) % 50, -(row ** 3 % 70000)],
      ...[0, 500 * roll, 500 * pitch, row % 7 ? 0 : 400, 1260 - slow, 400 + slow, 60, -840],
      ...[100 * (baro.altitudeM[slow] - 570), 100 * airspeed.speedMps[slow]],
      ...leftUp(imu.angularRateRadps, DEGREE),
      ...leftUp(imu.specificForceMps2, 9.80665 / 2048),
      ...[1000 + 1000 * throttle, 1500 + 250 * (pitch - roll), 1500 - 250 * (pitch + roll)],
    ].map((value) => Math.round(value) | 0);
    const isIntra = row % 8 === 0;
    const predicted = (predictor, i) =>
      ({ 0: 0, 4: 1050, 8: 1500, 9: 1260 })[predictor] ??
      {
        1: previous[i],
        2: 2 * previous[i] - before[i],
        3: Math.trunc((previous[i] + before[i]) / 2),
        6: values[i],
      }[predictor];
    add(
      isIntra ? 'I' : 'P',
      encoded(
        column(isIntra ? 2 : 4),
        column(isIntra ? 1 : 3).map((predictor, i) => (values[i] - predicted(predictor, i)) | 0),
      ),
    );
    [previous, before] = [values, isIntra ? values : previous];
    if (rpmAt && row % 4 === 0) add('S', unsigned(Math.round(rpmAt(throttle))));
    if (row === 20) add('E', [30, 5, 1]);
    const place = [gnss.latitudeRad, gnss.longitudeRad].map(
      (rad, axis) => Math.round((1e7 * rad[slow]) / DEGREE) - home[axis],
    );
    const fix = encoded(
      GPS_ENCODINGS,
      [100, 2, satellitesAt?.(slow) ?? 14, ...place, gnss.heightM[slow], 200, 300, ...velocity].map(
        Math.round,
      ),
    );
    // A home frame comes now and then, and the last fix again with it.
    if (row % (255 * perCommand) === 0) add('H', encoded([0, 0], homeAt?.(row, home) ?? home));
    if (row % (10 * perCommand) === 0 || row % (255 * perCommand) === 0) add('G', fix);
  });
  return Buffer.concat([
    ...frames,
    Buffer.from('E\xffEnd of log (disarm reason:4)\0', 'latin1'),
    Buffer.alloc(40, 255),
  ]);
}
