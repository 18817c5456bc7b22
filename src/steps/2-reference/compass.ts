import { bisectRight, greatest, least, max, mean, range } from 'd3-array';
import { warning, type Finding } from '../../errors/finding.js';
import { channelIn, CURRENT_CHANNEL, type Flight, type Span } from '../../flight/flight.js';
import { interpolated3, periodS, rowsIn, spanOf } from '../../flight/series.js';
import { isWithin } from '../../flight/spans.js';
import { nedFromBodyAt } from '../../flight/track.js';
import { compose, fromEuler, inverse, rotate, wrapped } from '../../math/rotation.js';
import { apply, clamp, DEGREE, inverted, norm, plus, triple, type Vec3 } from '../../math/vector.js';
import type { Magnetometer, Platform } from '../../model/platform.js';
import { MAGNETOMETER } from '../../navigation/sensors/magnetometer.js';
import { SQUARE_TURNS } from '../../screening/imu-axes.js';
import type { CompassResult, FlightReference } from '../results.js';
import {
  compassFitOn,
  fitCompass,
  meanSquareUt2,
  roughCompassFit,
  type CompassFit,
  type CompassRow,
} from './compass-fit.js';
import { compassNoise, turningUtps } from './compass-noise.js';
import {
  COMPASS_HELD_OUT_FACTOR,
  COMPASS_PRIORS,
  COMPASS_SCATTER_RAD,
  EARTH_FIELD_UT,
  SHORTEST_WINDOW_S,
} from './thresholds.js';
import { firstMotor } from '../../model/terms.js';

/** As the filters average them. */
const READING_PERIOD_S = 0.1;
/** More add little to twenty unknowns. */
const MOST_FITTED_ROWS = 1500;
const MOST_SHOWN_ROWS = 600;
const ROUNDS = 3;
/** A reading further from the fit than this many σ is a disturbance, and counts for less. */
const DISTURBED_SIGMAS = 4;

export interface CompassFlight {
  readonly flight: Flight;
  readonly reference: FlightReference;
}

function rowsOf({ sensors }: Platform, flights: readonly CompassFlight[], mag: Magnetometer): CompassRow[] {
  const bodyFromImu = fromEuler(sensors.imu.boresightRad);
  return flights.flatMap(({ flight, reference: { track, gnss } }, index) => {
    const { timeS, fieldUt } = flight.mag!;
    const motor = channelIn(flight, mag.motorChannel);
    const [first, end] = rowsIn({ timeS }, spanOf(track));
    const count = Math.max(1, Math.round(READING_PERIOD_S / periodS({ timeS })));
    return range(first, end - count + 1, count).flatMap((row): CompassRow[] => {
      const average = (values: Float64Array): number => mean(values.subarray(row, row + count)) as number;
      const atS = average(timeS) - mag.delayS;
      // Without fixes the attitude is no yardstick.
      if (isWithin(gnss.gapsS, atS)) return [];
      return [
        {
          flight: index,
          timeS: atS,
          readingUt: triple((axis) => average(fieldUt[axis])),
          nedFromImu: compose(nedFromBodyAt(track, atS), bodyFromImu),
          rateImuRadps: interpolated3(flight.imu.timeS, flight.imu.angularRateRadps, atS),
          motorValue: motor?.values[Math.max(0, bisectRight(motor.timeS, average(timeS)) - 1)],
        },
      ];
    });
  });
}

const thinned = <Row>(rows: readonly Row[], most: number): Row[] =>
  rows.filter((_, i) => i % Math.ceil(rows.length / most) === 0);

/** The battery's current where every flight logs it, and the throttle, with whose square the current roughly goes. */
function motorChoices({ actuators }: Platform, flights: readonly CompassFlight[]): Partial<Magnetometer>[] {
  const propeller = firstMotor(actuators);
  const [throttle, weight] =
    greatest(Object.entries(propeller?.channels ?? {}), ([, each]) => Math.abs(each)) ?? [];
  const choices = [
    { channel: CURRENT_CHANNEL, idle: 0, sense: 1, motorExponent: 1 },
    ...(propeller && throttle && weight
      ? [
          {
            channel: throttle,
            idle: -propeller.shift / Object.values(propeller.channels).reduce((a, b) => a + b),
            sense: Math.sign(weight),
            motorExponent: 2,
          },
        ]
      : []),
  ].flatMap(({ channel, idle, sense, motorExponent }): Partial<Magnetometer>[] => {
    const logged = flights.map(({ flight }) => channelIn(flight, channel));
    const travel = max(logged, (series) => max(series?.values ?? [], (value) => sense * (value - idle))) ?? 0;
    const isUsable = logged.every(Boolean) && travel > 0 && Number.isFinite(travel);
    return isUsable
      ? [{ motorChannel: channel, motorRange: [idle, idle + sense * travel], motorExponent }]
      : [];
  });
  return choices.length > 0 ? choices : [{}];
}

/** Each row's σ. Rows within one correlation time share their slow error, so that counts as much more. */
function weights(fit: CompassFit, rows: readonly CompassRow[], spacingS: number): number[] {
  const { noiseSigmaUt, jitterS, markovSigmaUt, markovTimeS } = fit.mag;
  return rows.map((row, i) => {
    const whiteUt = Math.hypot(noiseSigmaUt, jitterS * turningUtps(fit, row));
    const excess = norm(fit.residualsUt[i]) / (DISTURBED_SIGMAS * Math.hypot(whiteUt, markovSigmaUt));
    return (
      Math.max(1, excess) *
      Math.hypot(whiteUt, markovSigmaUt * Math.sqrt(Math.max(1, (2 * markovTimeS) / spacingS)))
    );
  });
}

/** The IMU's own axes, unless others fit far better: a compass may be mounted any way round. The field's sign makes up for a mirror image. */
function firstFit(base: Magnetometer, rows: readonly CompassRow[]): CompassFit {
  const few = thinned(rows, MOST_FITTED_ROWS / 5);
  const [level, ...turned] = SQUARE_TURNS.map((mounting) => roughCompassFit(base, mounting, few));
  const best = least(turned, meanSquareUt2) as CompassFit;
  return meanSquareUt2(best) < meanSquareUt2(level) / 4 ? best : level;
}

function fitted(
  platform: Platform,
  flights: readonly CompassFlight[],
  base: Magnetometer,
): [CompassFit, CompassRow[]] {
  let rows = rowsOf(platform, flights, base);
  let fit = compassFitOn(firstFit(base, rows), rows);
  const nominal = fit.mag.softIron;
  for (let round = 0; ; round++) {
    fit = { ...fit, mag: { ...fit.mag, ...compassNoise(rows, fit) } };
    if (round === ROUNDS) return [fit, rows];
    const few = thinned(rows, MOST_FITTED_ROWS);
    const start = compassFitOn(fit, few);
    const next = fitCompass(
      start,
      nominal,
      few,
      weights(start, few, (READING_PERIOD_S * rows.length) / few.length),
    );
    const mag = {
      ...next.mag,
      delayS: clamp(next.mag.delayS, -5 * COMPASS_PRIORS.delayS, 5 * COMPASS_PRIORS.delayS),
    };
    rows = rowsOf(platform, flights, mag);
    fit = compassFitOn({ ...next, mag }, rows);
  }
}

const headingOf = ([north, east]: Vec3): number => Math.atan2(east, north);

/** How far each reading would put the heading from the reference's, as logged and as calibrated. */
function headingErrorsRad(
  { mag, fieldsNedUt, residualsUt }: CompassFit,
  rows: readonly CompassRow[],
): [number[], number[]] {
  const undone = inverted(mag.softIron);
  const errorRad = ({ flight, nedFromImu }: CompassRow, fieldImuUt: Vec3): number =>
    wrapped(headingOf(fieldsNedUt[flight]) - headingOf(rotate(nedFromImu, fieldImuUt)));
  return [
    rows.map((row) => errorRad(row, row.readingUt)),
    rows.map((row, i) =>
      errorRad(
        row,
        plus(rotate(inverse(row.nedFromImu), fieldsNedUt[row.flight]), apply(undone, residualsUt[i])),
      ),
    ),
  ];
}

const rms = (values: readonly number[]): number => Math.sqrt(mean(values, (value) => value * value) ?? 0);
const CURE = 'Mount it further from the motor, its wires and any steel, and calibrate it in the autopilot.';

function verdictOn({
  fieldNedUt,
  scatterRad,
  loggedScatterRad,
}: Omit<CompassResult, 'used'>): [used: boolean, Finding] {
  const [strengthUt, scatter] = [norm(fieldNedUt), `${(scatterRad / DEGREE).toFixed(1)}°`];
  if (!(scatterRad < COMPASS_SCATTER_RAD.useless))
    return [
      false,
      warning(
        'compass-useless',
        `The compass is not used: after the best calibration, its heading still scatters by ${scatter}.`,
        CURE,
      ),
    ];
  if (strengthUt < EARTH_FIELD_UT[0] || strengthUt > EARTH_FIELD_UT[1])
    return [
      false,
      warning(
        'compass-useless',
        `The compass is not used: the field that it follows is ${strengthUt.toPrecision(2)} µT, and the Earth's is 22 to 67 µT.`,
        'Check that it works, and that its columns are in µT.',
      ),
    ];
  if (scatterRad > COMPASS_SCATTER_RAD.noisy)
    return [
      true,
      warning(
        'compass-noisy',
        `The compass is noisy: once calibrated, its heading scatters by ${scatter}. The filters weight it by that.`,
        CURE,
      ),
    ];
  if (loggedScatterRad > COMPASS_SCATTER_RAD.useless)
    return [
      true,
      warning(
        'compass-misaligned',
        `The compass is useless as logged: its heading is off by ${(loggedScatterRad / DEGREE).toFixed(0)}°. With the mounting and offsets that this flight shows, it scatters by ${scatter}, and the filters weight it by that.`,
        'Check its orientation and calibration in the autopilot, whose own heading suffers.',
      ),
    ];
  const message = `The compass is calibrated, and its heading then scatters by ${scatter}.`;
  return [true, { severity: 'note', code: 'compass-calibrated', message }];
}

/** Calibrates the compass against the calibration flights' smoothed attitude, and decides whether it is of use. */
export function calibrateCompass(
  platform: Platform,
  calibrating: readonly CompassFlight[],
): { platform: Platform; compass?: CompassResult; findings: Finding[] } {
  const given = platform.sensors.mag;
  const base = {
    ...MAGNETOMETER.defaults,
    offsetSigmaUt: given?.offsetSigmaUt ?? MAGNETOMETER.defaults.offsetSigmaUt,
  };
  const logged = calibrating.filter(({ flight }) => flight.mag);
  if (given?.use === false || logged.length === 0) return { platform, findings: [] };
  const flights = logged.filter((each) => {
    const rows = rowsOf(platform, [each], base);
    const spanS: Span = [rows[0]?.timeS, rows.at(-1)?.timeS ?? NaN];
    return rows.length >= SHORTEST_WINDOW_S && spanS[1] - spanS[0] > SHORTEST_WINDOW_S / 2;
  });
  if (flights.length === 0) {
    const message = 'The compass is not calibrated, because it has too few readings in flight.';
    return {
      platform,
      findings: [warning('compass-useless', message, 'Log it five times a second or faster.')],
    };
  }
  const candidates = motorChoices(platform, flights).map((motor) =>
    fitted(platform, flights, { ...base, ...motor }),
  );
  const [fit, rows] = least(candidates, ([each]) => meanSquareUt2(each))!;
  const [asLoggedRad, calibratedRad] = headingErrorsRad(fit, rows);
  const shown = thinned(
    range(rows.length).filter((i) => rows[i].flight === 0),
    MOST_SHOWN_ROWS,
  );
  const column = (read: (row: number) => number): Float64Array => Float64Array.from(shown, read);
  const result = {
    flight: flights[0].reference.name,
    fieldNedUt: fit.fieldsNedUt[0],
    loggedScatterRad: rms(asLoggedRad),
    scatterRad: rms(calibratedRad),
    timeS: column((i) => rows[i].timeS),
    loggedErrorRad: column((i) => asLoggedRad[i]),
    errorRad: column((i) => calibratedRad[i]),
  };
  const [used, finding] = verdictOn(result);
  const mag = used
    ? { ...fit.mag, markovSigmaUt: COMPASS_HELD_OUT_FACTOR * fit.mag.markovSigmaUt }
    : { ...base, use: false };
  return {
    platform: { ...platform, sensors: { ...platform.sensors, mag } },
    compass: { ...result, used },
    findings: [finding],
  };
}
