import type { Flight, GnssStream, Span } from '../flight/flight.js';
import { periodS } from '../flight/series.js';
import { fromEuler, toMatrix, type Quaternion } from '../math/rotation.js';
import { DEGREE, type Vec3 } from '../math/vector.js';
import type { Sensors } from '../model/platform.js';
import { clockFault, type Fault, type Suspicion } from './fault.js';
import { gnssLag } from './gnss-lag.js';
import { gnssUnitFaults, groundMotion, velocitySignals, type GroundMotion } from './ground-motion.js';
import { fitImuAxes } from './imu-axes.js';
import { frozenAxisFaults, imuUnitFaults, repeatedAxisFaults, type ImuSignals } from './imu-readings.js';
import { agrees, correctionFor, describeColumns, possibleMountings } from './mounting.js';
import { HOPELESS_OFFSET_S, TOLERATED_OFFSET_S, USELESS_SIGMA_RAD } from './thresholds.js';

interface MotionCheck {
  readonly faults: readonly Fault[];
  readonly suspicions: readonly Suspicion[];
  /** The better receiver, on the IMU's clock. */
  readonly receiver: GnssStream;
  /** The declared mounting if the flight confirms it, another if it refutes it, and absent if it cannot tell. */
  readonly boresightRad?: Vec3;
}

interface Receiver {
  readonly name: string;
  readonly stream: GnssStream;
  /** As the platform has it, for velocities. */
  readonly delayS: number;
  readonly ground: GroundMotion;
}

/** Unlike `toEuler`, this holds at a pitch of 90°, where an IMU on its edge has it. */
function anglesRad(bodyFromImu: Quaternion): Vec3 {
  const [[xx, xy], [yx, yy], [zx, zy, zz]] = toMatrix(bodyFromImu);
  const level = Math.hypot(xx, yx);
  const [roll, yaw] = level < 1e-6 ? [0, Math.atan2(-xy, yy)] : [Math.atan2(zy, zz), Math.atan2(yx, xx)];
  const tidy = (angleRad: number): number => {
    const degrees = Math.round((10 * angleRad) / DEGREE) / 10;
    return (degrees === -180 ? 180 : degrees + 0) * DEGREE;
  };
  return [tidy(roll), tidy(Math.atan2(-zx, level)), tidy(yaw)];
}

function checkAxes(
  imu: ImuSignals,
  ground: GroundMotion,
  declaredRad: Vec3,
): Omit<MotionCheck, 'receiver' | 'suspicions'> {
  const fit = fitImuAxes(imu, ground);
  if (!fit) return { faults: [] };
  if (fit.misfitMps2 > 1 + 4 * fit.noiseMps2) {
    const message = `The IMU misses the GNSS accelerations by ${fit.misfitMps2.toFixed(1)} m/s² however its axes are read.`;
    const cure =
      'Check that no column is repeated or scaled, and that the IMU and GNSS data are of the same flight.';
    return { faults: [{ severity: 'failure', code: 'imu-inconsistent', message, cure }] };
  }
  const found = possibleMountings(imu, fit);
  const declared = fromEuler(declaredRad);
  const known = found[0].sigmaRad < USELESS_SIGMA_RAD;
  if (!fit.asLogged) {
    const columns = known ? describeColumns(fit, found[0], declared) : [];
    const message = `The IMU's axes are swapped or mirrored${columns.length > 0 ? `: ${columns.join(', ')}` : ''}.`;
    const cure =
      'Reorder or negate those columns, so that both triads share right-handed axes: forward, right and down.';
    return { faults: [{ severity: 'fatal', code: 'imu-axes', message, cure }] };
  }
  if (!known) return { faults: [] };
  // The margin keeps a trimmed sideslip from passing for a mounting error.
  if (found.some((one) => agrees(one, declared, 1.4))) return { faults: [], boresightRad: declaredRad };
  const { bodyFromImu, kind } = correctionFor(found[0]);
  const boresightRad = anglesRad(bodyFromImu);
  const degrees = boresightRad.map((angleRad) => Number((angleRad / DEGREE).toFixed(1))).join(', ');
  const caveat = {
    usual: '',
    measured: ' That is no usual orientation, and is good to a few degrees.',
    rough: ' Its pitch cannot be told from the angle of attack, so it may be 10° off.',
  };
  const fault: Fault = {
    severity: kind === 'rough' ? 'failure' : 'warning',
    code: 'imu-mounting',
    message: `The IMU is not mounted as declared: the flight shows a roll, pitch and yaw of ${degrees} degrees.${caveat[kind]}`,
    cure: `Check the mounting, and set sensors.imu.boresight_deg: [${degrees}].`,
  };
  return { faults: [fault], boresightRad };
}

/** Holds the IMU and the receivers against each other. Each stage needs the ones before it to have passed. */
export function checkMotion(sensors: Sensors, flight: Flight, windowS: Span, imu: ImuSignals): MotionCheck {
  const receiver = (name: string, stream: GnssStream, delayS: number): Receiver => ({
    name,
    stream,
    delayS,
    ground: groundMotion(stream, windowS),
  });
  const receivers = [
    receiver('GNSS', flight.gnss, sensors.gnss.delayS + sensors.gnss.velocityLagS),
    ...(flight.ppk ? [receiver('PPK', flight.ppk, 0)] : []),
  ];
  const [onBoard] = receivers;
  const faults = [
    ...frozenAxisFaults(flight.imu, windowS),
    ...repeatedAxisFaults(imu),
    ...receivers.flatMap(({ name, stream }) => gnssUnitFaults(name, stream, windowS)),
  ];
  if (faults.length === 0)
    faults.push(...imuUnitFaults(imu, velocitySignals(onBoard.ground, imu.cellsS), periodS(flight.imu)));
  if (faults.length > 0) return { faults, suspicions: [], receiver: flight.gnss };

  const suspicions: Suspicion[] = [];
  const [first, second] = receivers.map(({ name, stream, ground, delayS }): GnssStream => {
    const { lagS, certain } = gnssLag(imu, ground, delayS);
    const offS = Math.abs(lagS - delayS);
    if (certain && offS > HOPELESS_OFFSET_S) faults.push(clockFault(name, lagS, 'fatal'));
    else if (certain && offS > TOLERATED_OFFSET_S && !ground.fromPositions)
      suspicions.push({ kind: 'receiver-clock', source: name === 'GNSS' ? 'gnss' : 'ppk', lagS });
    return { ...stream, timeS: stream.timeS.map((atS) => atS - lagS) };
  });
  const samples = (stream: GnssStream): number => groundMotion(stream, windowS).timeS.length;
  const best = second && samples(second) > 0.9 * samples(first) ? second : first;
  const axes = checkAxes(imu, groundMotion(best, windowS), sensors.imu.boresightRad);
  return { ...axes, faults: [...faults, ...axes.faults], suspicions, receiver: best };
}
