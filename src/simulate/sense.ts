import { moved, type Geodetic } from '../earth/wgs84.js';
import { FIX_QUALITIES, type Columns3, type Flight, type GnssStream } from '../flight/flight.js';
import { columns3, interpolated3, setRow, spanOf } from '../flight/series.js';
import { nedFromBodyAt, positionAt } from '../flight/track.js';
import { seededRandom, type Random } from '../math/random.js';
import { rotate } from '../math/rotation.js';
import { cross, dot, minus, norm, plus, triple, type Vec3 } from '../math/vector.js';
import type { AirSensor, Gnss, Pitot, Platform } from '../model/platform.js';
import { PPK_RECEIVER } from '../steps/2-reference/thresholds.js';
import type { Motion } from './fly.js';
import { gaussMarkov, randomWalk } from './processes.js';
import { STREAMS, type Scenario } from './scenario.js';
import { COMPASS_RATE_HZ, senseCompass } from './sense-compass.js';
import { senseImu } from './sense-imu.js';

export interface Recording {
  readonly flight: Flight;
  /** The truth, at the IMU's times and along its axes. */
  readonly accelerometerBiasMps2: Columns3;
  readonly gyroBiasRadps: Columns3;
}

const AIR_DATA_RATE_HZ = 10;
const PPK_RATE_HZ = 10;

const positionOfPoint = (motion: Motion, leverArmBodyM: Vec3, atS: number): Geodetic =>
  moved(positionAt(motion, atS), rotate(nedFromBodyAt(motion, atS), leverArmBodyM));

const velocityOfPoint = (motion: Motion, leverArmBodyM: Vec3, atS: number): Vec3 =>
  plus(
    interpolated3(motion.timeS, motion.velocityNedMps, atS),
    rotate(
      nedFromBodyAt(motion, atS),
      cross(interpolated3(motion.timeS, motion.rateBodyRadps, atS), leverArmBodyM),
    ),
  );

/** Regular stamps, but for those whose reading, at any of the ages given, falls outside the flight. */
function stamps(motion: Motion, rateHz: number, agesS: readonly number[] = [0]): Float64Array {
  const [startS, endS] = spanOf(motion);
  return Float64Array.from(
    { length: Math.floor((endS - startS) * rateHz + 1e-6) + 1 },
    (_, i) => startS + i / rateHz,
  ).filter((atS) => agesS.every((ageS) => atS - ageS >= startS && atS - ageS <= endS));
}

function senseGnss(
  motion: Motion,
  gnss: Gnss,
  {
    gnssRateHz,
    gnssErrorTimeS,
    gnssVelocity,
  }: Pick<Scenario, 'gnssRateHz' | 'gnssErrorTimeS' | 'gnssVelocity'>,
  quality: (typeof FIX_QUALITIES)[number],
  random: Random,
): GnssStream {
  const timeS = stamps(motion, gnssRateHz, [gnss.delayS, gnss.delayS + gnss.velocityLagS]);
  const [latitudeRad, longitudeRad, heightM] = columns3(timeS.length);
  const velocityNedMps = columns3(timeS.length);
  const errorsM = triple((axis) =>
    gaussMarkov(
      random,
      axis < 2 ? gnss.sigmaHorizontalM : gnss.sigmaVerticalM,
      gnssErrorTimeS,
      1 / gnssRateHz,
    ),
  );
  timeS.forEach((stampS, row) => {
    const atS = stampS - gnss.delayS;
    const fix = moved(
      positionOfPoint(motion, gnss.leverArmBodyM, atS),
      triple((axis) => errorsM[axis]()),
    );
    [latitudeRad[row], longitudeRad[row], heightM[row]] = [fix.latitudeRad, fix.longitudeRad, fix.heightM];
    const errorMps = triple(
      (axis) =>
        random.normal() * (axis < 2 ? gnss.sigmaVelocityHorizontalMps : gnss.sigmaVelocityVerticalMps),
    );
    setRow(
      velocityNedMps,
      row,
      plus(velocityOfPoint(motion, gnss.leverArmBodyM, atS - gnss.velocityLagS), errorMps),
    );
  });
  return {
    timeS,
    latitudeRad,
    longitudeRad,
    heightM,
    ...(gnssVelocity && { velocityNedMps }),
    sigmaHorizontalM: timeS.map(() => gnss.sigmaHorizontalM),
    sigmaVerticalM: timeS.map(() => gnss.sigmaVerticalM),
    quality: new Uint8Array(timeS.length).fill(FIX_QUALITIES.indexOf(quality)),
  };
}

function readings(truths: Float64Array, sensor: AirSensor, random: Random): Float64Array {
  const drift = randomWalk(random, sensor.biasDriftDensity, 1 / AIR_DATA_RATE_HZ);
  return truths.map(
    (truth) => sensor.scale * truth + sensor.bias + drift() + sensor.noiseSigma * random.normal(),
  );
}

/** Equation 3.5.18 of the thesis, with the share of the flow across the tube that it reads too. */
function speedAtTube(motion: Motion, pitot: Pitot, atS: number): number {
  const [azimuthRad, elevationRad] = pitot.boresightRad;
  const tubeBody: Vec3 = [
    Math.cos(elevationRad) * Math.cos(azimuthRad),
    Math.cos(elevationRad) * Math.sin(azimuthRad),
    Math.sin(elevationRad),
  ];
  const airNedMps = minus(
    velocityOfPoint(motion, pitot.leverArmBodyM, atS),
    interpolated3(motion.timeS, motion.windNedMps, atS),
  );
  const axialMps = dot(airNedMps, rotate(nedFromBodyAt(motion, atS), tubeBody));
  return axialMps + (pitot.crossflowShare ?? 0) * (norm(airNedMps) - axialMps);
}

const LAG_SAMPLES = 32;

/** A first-order lag is the mean over ages that are spread exponentially. */
function laggedSpeed(motion: Motion, pitot: Pitot, atS: number): number {
  const { delayS } = pitot;
  if (!delayS) return speedAtTube(motion, pitot, atS);
  let totalMps = 0;
  for (let i = 0.5; i < LAG_SAMPLES; i++)
    totalMps += speedAtTube(motion, pitot, atS + delayS * Math.log(i / LAG_SAMPLES));
  return totalMps / LAG_SAMPLES;
}

/** What the sensors log of a motion. Their values are the truth; a sensor that is not in `use` is absent. */
export function sense(
  motion: Motion,
  { sensors, densityRatio }: Pick<Platform, 'sensors' | 'densityRatio'>,
  scenario: Scenario,
): Recording {
  const { gnss, baro, airspeed, mag } = sensors;
  const random = (stream: keyof typeof STREAMS): Random => seededRandom(scenario.seed, STREAMS[stream]);
  const { imu, ...biases } = senseImu(motion, sensors.imu, scenario);
  const timeS = stamps(motion, AIR_DATA_RATE_HZ);
  const passingErrorM = gaussMarkov(
    random('staticPort'),
    baro.markovSigmaM,
    baro.markovTimeS,
    1 / AIR_DATA_RATE_HZ,
  );
  // The day differs from the standard one by its temperature alone, and thinner air loses pressure more slowly.
  const [startM] = motion.heightM;
  const pressureAltitudeM = (heightM: number): number =>
    heightM + ((densityRatio ?? 1) - 1) * (heightM - startM);
  const heightsM = (): Float64Array =>
    timeS.map(
      (atS) => pressureAltitudeM(positionOfPoint(motion, baro.leverArmBodyM, atS).heightM) + passingErrorM(),
    );
  const speedsMps = (): Float64Array => timeS.map((atS) => laggedSpeed(motion, airspeed, atS));
  const ppkSettings = { gnssRateHz: PPK_RATE_HZ, gnssErrorTimeS: 0, gnssVelocity: true };
  const flight: Flight = {
    source: 'simulated flight',
    imu,
    gnss: senseGnss(motion, gnss, scenario, 'single', random('gnss')),
    ...(scenario.ppk && {
      ppk: senseGnss(motion, { ...gnss, ...PPK_RECEIVER }, ppkSettings, 'fixed', random('ppk')),
    }),
    commands: motion.commands,
    ...(baro.use && {
      baro: {
        timeS,
        altitudeM: readings(heightsM(), baro, random('baro')),
        ...(densityRatio && { fromPressure: true }),
      },
    }),
    ...(airspeed.use && {
      airspeed: { timeS, speedMps: readings(speedsMps(), airspeed, random('airspeed')), kind: 'true' },
    }),
    ...(mag?.use && {
      mag: senseCompass(
        motion,
        sensors.imu,
        mag,
        stamps(motion, COMPASS_RATE_HZ, [mag.delayS]),
        random('compass'),
      ),
    }),
    findings: [],
  };
  return { flight, ...biases };
}
