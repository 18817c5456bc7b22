import { greatest, range } from 'd3-array';
import { SEA_LEVEL_DENSITY_KGPM3 } from '../../earth/atmosphere.js';
import type { LoggerSettings } from '../../flight/flight.js';
import { apply, triple, ZERO3, type Vec3 } from '../../math/vector.js';
import { statedLagS, type Lags } from '../autopilot/delays.js';
import type { Parameters } from '../autopilot/parameters.js';
import { offsetIn, type Receiver } from '../autopilot/streams.js';
import type { Instances } from '../common/recording.js';
import { softIron, UT_PER_MILLIGAUSS } from '../dataflash/ardupilot-compass.js';
import { ELLIPSOID_HEIGHT_OPTION, isFed, receiverOf, receiverType } from '../dataflash/ardupilot-gnss.js';
import { pitotParameter } from '../dataflash/ardupilot-sensors.js';
import { lagsIn } from '../dataflash/ardupilot.js';
import { firstEnabled } from '../dataflash/instances.js';
import { correctionOf } from '../ulog/px4-compass.js';
import { leverArmIn, receiverIn } from '../ulog/px4-gnss.js';
import type { Configuration } from './vehicle.js';

export const IMU_MESSAGES = ['HIGHRES_IMU', 'RAW_IMU', 'SCALED_IMU'] as const;
export type ImuMessageName = (typeof IMU_MESSAGES)[number];

/** What an autopilot's parameters say of the messages of its sensors. */
export interface Dialect {
  /** The best first. */
  readonly imus: readonly ImuMessageName[];
  readonly fixes: 'GPS_RAW_INT' | 'GPS2_RAW';
  readonly pitot: 'SCALED_PRESSURE' | 'SCALED_PRESSURE2';
  readonly instances: Instances;
  readonly receiver: Receiver;
  /** Whether another device hands the autopilot all its fixes. */
  readonly hasOnlyFedFixes: boolean;
  readonly heightIsEllipsoidal: boolean;
  readonly imuLeverArmBodyM?: Vec3;
  readonly lagsS: Lags;
  /** The square of the indicated airspeed, for each pascal. */
  readonly airspeedRatio: number;
  /** What the autopilot adds to the compass for each ampere. A calibration fits the motor's field without it. */
  readonly compensationUtPerA: Vec3;
  readonly settings: LoggerSettings;
}

const USUAL_RATIO = 2;
const BY_CURRENT = 2;
const USUAL_INTEGRATION_HZ = 200;

function ardupilot(parameters: Parameters): Dialect {
  const real = [0, 1].filter(
    (instance) => (receiverType(parameters, instance) ?? 1 - instance) !== 0 && !isFed(parameters, instance),
  );
  const gnss = real.find((instance) => instance === parameters.get('GPS_PRIMARY')) ?? real[0] ?? 0;
  const airspeed = parameters.get('ARSPD_PRIMARY') === 1 ? 1 : 0;
  const airspeedRatio = parameters.get(pitotParameter(airspeed, 'RATIO')) || USUAL_RATIO;
  const compass = firstEnabled(parameters, 'COMPASS_USE');
  const compassUt = (stem: string): Vec3 =>
    triple(
      (axis) =>
        UT_PER_MILLIGAUSS *
        (parameters.get(`COMPASS_${stem}${compass ? compass + 1 : ''}_${'XYZ'[axis]}`) ?? 0),
    );
  const [matrix, receiver] = [softIron(parameters, compass), receiverOf(parameters, gnss)];
  return {
    imus: IMU_MESSAGES,
    fixes: gnss ? 'GPS2_RAW' : 'GPS_RAW_INT',
    pitot: airspeed ? 'SCALED_PRESSURE2' : 'SCALED_PRESSURE',
    instances: { imu: 0, gnss, airspeed },
    receiver,
    hasOnlyFedFixes: isFed(parameters, gnss),
    heightIsEllipsoidal: ((parameters.get('GPS_DRV_OPTIONS') ?? 0) & ELLIPSOID_HEIGHT_OPTION) !== 0,
    imuLeverArmBodyM: offsetIn(parameters, 'INS_POS1_'),
    lagsS: lagsIn(parameters),
    airspeedRatio,
    compensationUtPerA: parameters.get('COMPASS_MOTCT') === BY_CURRENT ? compassUt('MOT') : ZERO3,
    settings: {
      system: 'ardupilot',
      gnssLatencyS: receiver.latencyS,
      airspeedSetting: airspeedRatio,
      compass: parameters.has('COMPASS_OFS_X')
        ? { matrix, offsetUt: apply(matrix, compassUt('OFS')) }
        : undefined,
    },
  };
}

function px4(parameters: Parameters): Dialect {
  const receiver = receiverIn({ parameters }, 0);
  const halfIntervalS = 0.5 / (parameters.get('IMU_INTEG_RATE') || USUAL_INTEGRATION_HZ);
  const compass = greatest(range(4), (slot) =>
    parameters.get(`CAL_MAG${slot}_ID`) ? (parameters.get(`CAL_MAG${slot}_PRIO`) ?? 0) : -Infinity,
  );
  return {
    // From HIGHRES_IMU, PX4 has taken its estimator's biases, which our own feed moves.
    imus: ['SCALED_IMU', 'HIGHRES_IMU'],
    fixes: 'GPS_RAW_INT',
    pitot: 'SCALED_PRESSURE',
    instances: { imu: 0, gnss: 0, airspeed: 0 },
    receiver,
    hasOnlyFedFixes: false,
    heightIsEllipsoidal: false,
    imuLeverArmBodyM: leverArmIn({ parameters }, 'EKF2_IMU_POS_'),
    lagsS: {
      accelerometer: halfIntervalS,
      gyro: halfIntervalS,
      barometer: statedLagS(parameters.get('EKF2_BARO_DELAY')),
      pitot: statedLagS(parameters.get('EKF2_ASP_DELAY')),
    },
    airspeedRatio: 2 / SEA_LEVEL_DENSITY_KGPM3,
    compensationUtPerA: ZERO3,
    settings: {
      system: 'px4',
      gnssLatencyS: receiver.latencyS,
      airspeedSetting: 1,
      compass: correctionOf({ parameters }, parameters.get(`CAL_MAG${compass}_ID`)),
    },
  };
}

export const dialectOf = ({ system, parameters }: Configuration): Dialect =>
  (system === 'px4' ? px4 : ardupilot)(parameters);
