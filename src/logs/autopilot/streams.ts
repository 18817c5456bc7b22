import { median } from 'd3-array';
import { pressureAltitudeM, ZERO_CELSIUS_K } from '../../earth/atmosphere.js';
import type {
  AirspeedStream,
  BaroStream,
  GnssStream,
  ImuStream,
  MagStream,
  Series,
} from '../../flight/flight.js';
import { FIX_QUALITIES } from '../../flight/flight.js';
import { asColumns } from '../../flight/series.js';
import type { Positions } from '../../flight/track.js';
import { DEGREE, minus, triple, ZERO3, type Vec3 } from '../../math/vector.js';
import { linear } from '../common/rows.js';
import type { Parameters } from './parameters.js';
import { Sampler, type Bounded } from './samples.js';

// What the autopilots' readers share: from columns as logged, on the boot clock, to streams.

type Column = Float64Array | undefined;
type Keep = (row: number) => boolean;

export const times = (column: Column, factor: number): Column => column && linear(column, factor);

/** When each sample was taken, where the message says so credibly; otherwise when it was logged. */
export function sampleTimesS(loggedS: Column, sampledS: Column): Column {
  const isCredible = (atS: number, row: number): boolean => Math.abs(loggedS![row] - atS) < 1 && atS > 0;
  if (!loggedS || !sampledS || sampledS.filter(isCredible).length < 0.9 * loggedS.length) return loggedS;
  const repeats = sampledS.filter((atS, row) => atS <= sampledS[row - 1]).length;
  return repeats > 0.01 * sampledS.length
    ? loggedS
    : sampledS.map((atS, row) => (isCredible(atS, row) ? atS : loggedS[row]));
}

export function seriesOf(sampler: Sampler, timeS: Column, values: Bounded, keep?: Keep): Series | undefined {
  const columns = sampler.take(timeS, [values], keep);
  return columns && { timeS: columns[0], values: columns[1] };
}

export function imuOf(
  sampler: Sampler,
  timeS: Column,
  forcesMps2: Column[],
  ratesRadps: Column[],
  keep?: Keep,
): ImuStream | undefined {
  const bounded = [
    ...forcesMps2.map((each): Bounded => [each, -1000, 1000]),
    ...ratesRadps.map((each): Bounded => [each, -100, 100]),
  ];
  const columns = sampler.take(timeS, bounded, keep);
  return (
    columns && {
      timeS: columns[0],
      specificForceMps2: triple((axis) => columns[1 + axis]),
      angularRateRadps: triple((axis) => columns[4 + axis]),
    }
  );
}

export function baroOf(
  sampler: Sampler,
  timeS: Column,
  pressurePa: Column,
  altitudeM: Column,
  keep?: Keep,
): BaroStream | undefined {
  // Pressure is preferred: the logged altitude jumps whenever its datum is set again.
  const pressure = seriesOf(
    sampler,
    timeS,
    [pressurePa, 2000, 120000],
    (row) => pressurePa![row] !== 0 && (keep?.(row) ?? true),
  );
  if (pressure)
    return { timeS: pressure.timeS, altitudeM: pressure.values.map(pressureAltitudeM), fromPressure: true };
  const altitude = seriesOf(sampler, timeS, [altitudeM, -2000, 30000], keep);
  return altitude?.values.some(Boolean) ? { timeS: altitude.timeS, altitudeM: altitude.values } : undefined;
}

export function airspeedOf(
  sampler: Sampler,
  timeS: Column,
  speedMps: Column,
  kind: AirspeedStream['kind'],
  keep?: Keep,
): AirspeedStream | undefined {
  const speed = seriesOf(sampler, timeS, [speedMps, -100, 300], keep);
  // A sensor that is configured but absent logs zeros.
  return speed?.values.some(Boolean) ? { timeS: speed.timeS, speedMps: speed.values, kind } : undefined;
}

/** A compass that is configured but absent logs zeros. */
export function magOf(
  sampler: Sampler,
  timeS: Column,
  fieldUt: Column[],
  keep?: Keep,
): MagStream | undefined {
  const columns = sampler.take(
    timeS,
    fieldUt.map((each): Bounded => [each, -5000, 5000]),
    (row) => fieldUt.some((each) => each![row] !== 0) && (keep?.(row) ?? true),
  );
  return columns && { timeS: columns[0], fieldUt: triple((axis) => columns[1 + axis]) };
}

/** The autopilot's own idea of where it was. */
export function positionsOf(timeS: Column, latitudeDeg: Column, longitudeDeg: Column): Positions | undefined {
  const columns = new Sampler().take(timeS, [
    [latitudeDeg, -90, 90],
    [longitudeDeg, -180, 180],
  ]);
  if (!columns) return undefined;
  const [latitudeRad, longitudeRad] = [linear(columns[1], DEGREE), linear(columns[2], DEGREE)];
  return { timeS: columns[0], latitudeRad, longitudeRad, heightM: new Float64Array(columns[0].length) };
}

/** A driver without a thermometer logs a constant. */
export function temperatureOf(timeS: Column, celsius: Column, keep?: Keep): Series | undefined {
  const series = seriesOf(new Sampler(), timeS, [celsius, -70, 70], keep);
  if (!series?.values.some((value) => value !== series.values[0])) return undefined;
  return { timeS: series.timeS, values: linear(series.values, 1, ZERO_CELSIUS_K) };
}

/** A board without a voltage sensor logs zeros. */
export const supplyOf = (timeS: Column, volts: Column, keep?: Keep): Series | undefined =>
  seriesOf(new Sampler(), timeS, [volts, 2, 200], keep);

/** A board without a current sensor logs a constant. */
export function currentOf(timeS: Column, amperes: Column, keep?: Keep): Series | undefined {
  const series = seriesOf(new Sampler(), timeS, [amperes, -50, 1000], keep);
  return series?.values.some((value) => value !== series.values[0]) ? series : undefined;
}

/** The geoid lies within this of the ellipsoid. */
const LARGEST_SEPARATION_M = 120;

export const isSeparation = (valueM: number): boolean =>
  Math.abs(valueM) > 0.02 && Math.abs(valueM) < LARGEST_SEPARATION_M;

/**
 * The ellipsoidal height less that above sea level. Zero and any impossible value mean that the receiver gave none,
 * and the nearest earlier one stands in, since the geoid hardly changes. Undefined if it never gave one.
 */
export function separationsM(loggedM: Column): Column {
  let lastM = loggedM?.find(isSeparation);
  return lastM === undefined
    ? undefined
    : loggedM?.map((value) => (isSeparation(value) ? (lastM = value) : (lastM as number)));
}

/** What an autopilot's parameters say of one receiver. */
export interface Receiver {
  readonly latencyS: number;
  readonly antennaBodyM?: Vec3;
}

/** A receiver's messages, in degrees, metres and seconds. */
interface LoggedFixes {
  readonly arrivalS: Column;
  /** Since the start of GPS time; NaN where the receiver did not know it. */
  readonly gpsS: Column;
  readonly fixType: Column;
  /** The types that are 3D fixes. */
  readonly qualities: Readonly<Record<number, (typeof FIX_QUALITIES)[number]>>;
  readonly latitudeDeg: Column;
  readonly longitudeDeg: Column;
  readonly heightM: Column;
  readonly aboveGeoid: boolean;
  readonly velocityNedMps: readonly Column[];
  readonly velocityIsValid: Column;
  /** Of the distance, so √2 times that of each axis. */
  readonly horizontalAccuracyM: Column;
  readonly verticalAccuracyM: Column;
  /** Where the rows may come from more than one. */
  readonly receivers?: { readonly main: Receiver; readonly of: (row: number) => Receiver | undefined };
}

/** Fixes at their times of arrival, as if all had the main receiver's latency. */
export interface Fixes extends GnssStream {
  readonly gpsS: Float64Array;
  readonly aboveGeoid: boolean;
}

export function fixesOf(sampler: Sampler, logged: LoggedFixes, keep?: Keep): Fixes | undefined {
  const { fixType, qualities, velocityNedMps, velocityIsValid, receivers } = logged;
  const laterS = (row: number): number =>
    receivers ? (receivers.of(row) ?? receivers.main).latencyS - receivers.main.latencyS : 0;
  const arrivalS = logged.arrivalS?.map((atS, row) => atS - laterS(row));
  if (!arrivalS || !fixType) return undefined;
  const isFix = (row: number): boolean => fixType[row] in qualities && (keep?.(row) ?? true);
  const hasVelocity = (row: number): boolean =>
    velocityIsValid?.[row] !== 0 && velocityNedMps.every((column) => Number.isFinite(column?.[row]));
  const fixRows = Uint32Array.from(arrivalS.keys()).filter(isFix);
  const useVelocity = fixRows.some(hasVelocity);
  const orZero = (column: Column): Column => column?.map((value, row) => (hasVelocity(row) ? value : 0));
  const columns = sampler.take(
    arrivalS,
    [
      [Float64Array.from(arrivalS.keys()), 0, Infinity],
      [logged.latitudeDeg, -90, 90],
      [logged.longitudeDeg, -180, 180],
      [logged.heightM, -2000, 50000],
      ...(useVelocity ? velocityNedMps.map((each): Bounded => [orZero(each), -600, 600]) : []),
    ],
    isFix,
  );
  if (!columns) return undefined;
  const [timeS, rows, latitudeDeg, longitudeDeg, heightM, ...velocity] = columns;
  const sigmaM = (accuracyM: Column, factor: number): Column => {
    const isGiven = (value: number): boolean => value > 0 && value < 1e4;
    const stated = rows.map((row) => (isGiven(accuracyM?.[row] ?? NaN) ? accuracyM![row] * factor : NaN));
    const medianM = median(stated);
    return medianM === undefined ? undefined : stated.map((value) => value || medianM);
  };
  // An antenna that nobody has entered is taken to be where the main one is.
  const shiftsM = Array.from(rows, (row) => {
    const [ownM, mainM] = [receivers?.of(row)?.antennaBodyM, receivers?.main.antennaBodyM];
    return ownM && mainM ? minus(ownM, mainM) : ZERO3;
  });
  return {
    timeS,
    antennaShiftBodyM: shiftsM.some((shiftM) => shiftM.some(Boolean)) ? asColumns(shiftsM) : undefined,
    gpsS: rows.map((row) => logged.gpsS?.[row] ?? NaN),
    aboveGeoid: logged.aboveGeoid,
    latitudeRad: linear(latitudeDeg, DEGREE),
    longitudeRad: linear(longitudeDeg, DEGREE),
    heightM,
    velocityNedMps: useVelocity ? triple((axis) => velocity[axis]) : undefined,
    sigmaHorizontalM: sigmaM(logged.horizontalAccuracyM, Math.SQRT1_2),
    sigmaVerticalM: sigmaM(logged.verticalAccuracyM, 1),
    quality: Uint8Array.from(rows, (row) => FIX_QUALITIES.indexOf(qualities[fixType[row]])),
  };
}

/** The first of these sets of parameters, named up to their last letter X, Y or Z, that is not all zero. */
export const offsetIn = (parameters: Parameters, ...stems: string[]): Vec3 | undefined =>
  stems
    .map((stem) => triple((axis) => parameters.get(stem + 'XYZ'[axis]) ?? 0))
    .find((offsetM) => offsetM.some(Boolean) && offsetM.every((value) => Math.abs(value) <= 10));
