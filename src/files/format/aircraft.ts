import { z } from 'zod';
import { channelName } from '../../logs/common/recording.js';
import type { ActuatorSettings, BenchMeasurements } from '../../model/calibration.js';
import { guessInertiaKgm2 } from '../../model/defaults.js';
import {
  AIRFRAME_LIMITS,
  type Airframe,
  type Sag,
  type SpeedCurve,
  type Supply,
} from '../../model/platform.js';
import {
  actuatorOf,
  isMotor,
  LAYOUTS,
  motorsOf,
  ROLES,
  rolesOf,
  termNamed,
  type ByActuator,
} from '../../model/terms.js';
import {
  between,
  degrees,
  label,
  number,
  ownSection,
  positive,
  section,
  three,
  two,
} from '../../text/fields.js';
import { positionM } from '../../navigation/sensors/sensor.js';
import type { YamlSource } from './yaml-source.js';
import { minus, norm, ZERO3, type Vec3 } from '../../math/vector.js';

/** A flat body has zz = xx + yy, which measured figures may overshoot. */
const TRIANGLE_SLACK = 1.25;

const inertia = ownSection({
  xx: ['xx', positive],
  yy: ['yy', positive],
  zz: ['zz', positive],
  xz: ['xz', number.optional()],
})
  .refine(
    ({ xx, yy, zz }) =>
      2 * Math.max(xx, yy, zz) <= ((xx + yy + zz) * 2 * TRIANGLE_SLACK) / (1 + TRIANGLE_SLACK),
    'no body has one moment of inertia larger than the sum of the other two',
  )
  .refine(({ xx, zz, xz = 0 }) => xz ** 2 < xx * zz, 'no body has xz² as large as xx·zz');

const airframeEntry = ownSection({
  layout: ['layout', z.enum(LAYOUTS).optional(), 'Decides which terms the model starts with.'],
  massKg: ['mass_kg', between(...AIRFRAME_LIMITS.massKg), 'As flown.'],
  wingSpanM: ['wing_span_m', between(...AIRFRAME_LIMITS.wingSpanM)],
  wingAreaM2: ['wing_area_m2', between(...AIRFRAME_LIMITS.wingAreaM2)],
  meanChordM: ['mean_chord_m', between(...AIRFRAME_LIMITS.meanChordM)],
  propellerDiameterM: [
    'propeller_diameter_m',
    between(...AIRFRAME_LIMITS.propellerDiameterM).optional(),
    'Of each propeller. A glider has none.',
  ],
  inertiaKgm2: [
    'inertia_kgm2',
    inertia.optional(),
    'About the centre of mass; xz is the integral of x·z dm.',
  ],
  inertiaIsGuess: ['inertia_is_guess', z.boolean().optional(), 'Moment coefficients scale with the inertia.'],
});

export const airframeSchema: z.ZodType<Airframe> = z.codec(airframeEntry, z.custom<Airframe>(), {
  decode: ({
    layout = 'conventional',
    inertiaKgm2,
    inertiaIsGuess = false,
    propellerDiameterM = 0,
    ...size
  }) => ({
    layout,
    ...size,
    propellerDiameterM,
    inertiaKgm2: inertiaKgm2 ? { xz: 0, ...inertiaKgm2 } : guessInertiaKgm2({ layout, ...size }),
    inertiaIsGuess: inertiaIsGuess || !inertiaKgm2,
  }),
  encode: (airframe) => ({ ...airframe, propellerDiameterM: airframe.propellerDiameterM || undefined }),
});

const writtenWeights = z
  .record(z.string(), number)
  .refine((weights) => Object.values(weights).some(Boolean), 'needs a channel with a weight other than 0')
  .refine(
    (weights) => new Set(Object.keys(weights).map(channelName)).size === Object.keys(weights).length,
    'names one channel twice',
  );

export const channelWeights = z.codec(writtenWeights, z.record(z.string(), z.number()), {
  decode: (weights) =>
    Object.fromEntries(Object.entries(weights).map(([name, weight]) => [channelName(name), weight])),
  encode: (weights) => weights,
});

const curve = section<SpeedCurve>({
  exponent: ['exponent', between(0.1, 3)],
  pivotRadps: ['pivot_radps', positive],
});

const supply = section<Supply>({
  channel: ['channel', z.string().min(1)],
  fullV: ['full_v', positive],
  exponent: ['exponent', between(0, 3)],
});

const sag = section<Sag>({ share: ['share', between(0, 0.9)], overS: ['over_s', positive] });

const [SURFACE_KEYS, PROPELLER_KEYS] = [
  ['backlash', 'rateLimitPerS', 'throwRad'],
  ['positionBodyM', 'directionBody', 'rotation', 'thrustScale', 'curve', 'supply', 'sag'],
] as const;

const MOST_MOTORS = 8;
const ACTUATOR_NAME = new RegExp(`^(${ROLES.join('|')}|propeller_[a-z0-9_]{1,24})$`);

/** Refuses a surface's keys on a motor, and a motor's on a surface. */
function checkEffects(actuators: Record<string, object>, context: z.RefinementCtx): void {
  if (Object.keys(actuators).filter(isMotor).length > MOST_MOTORS)
    context.addIssue({ code: 'custom', message: `has more than the ${MOST_MOTORS} motors that are allowed` });
  for (const [name, actuator] of Object.entries(actuators))
    for (const key of (isMotor(name) ? SURFACE_KEYS : PROPELLER_KEYS).filter((each) => each in actuator))
      context.addIssue({
        code: 'custom',
        path: [name, actuatorFields[key][0]],
        message: `is only for ${isMotor(name) ? 'a surface' : 'a propeller'}`,
      });
}

export const actuatorsSchema = <T extends object>(actuator: z.ZodType<T>): z.ZodType<ByActuator<T>> =>
  z
    .record(
      z
        .string()
        .regex(ACTUATOR_NAME)
        .meta({ examples: [...ROLES, 'propeller_left', 'propeller_right'] }),
      actuator,
    )
    .superRefine(checkEffects);

export const actuatorFields = {
  shift: ['shift', number.optional()],
  timeConstantS: ['time_constant_s', between(0, 5).optional(), 'Of its first-order lag.'],
  delayS: ['delay_s', between(-60, 60).optional(), 'From the logged command to its effect.'],
  backlash: ['backlash', between(0, 1).optional(), 'The free play of a surface, from end to end.'],
  rateLimitPerS: ['rate_limit_per_s', positive.optional(), 'In units of its deflection.'],
  throwRad: [
    'throw_deg',
    degrees.refine((angleRad) => angleRad > 0, 'must be above 0').optional(),
    'The angle at a deflection of 1.',
  ],
  positionBodyM: ['position_m', positionM.optional(), "A motor's, given like a lever-arm."],
  directionBody: [
    'direction',
    three(number)
      .refine((direction) => direction[0] > 0, 'must point forward, as [1, 0, 0] does')
      .optional(),
    'Of its thrust: forward, right and down.',
  ],
  rotation: ['rotation', z.enum(['cw', 'ccw']).optional(), 'Seen from behind.'],
  thrustScale: [
    'thrust_scale',
    between(0.1, 3).optional(),
    'Its thrust over that which the coefficients give.',
  ],
  curve: [
    'curve',
    curve.optional(),
    "The propeller's speed is pivot × (the map's result / pivot) ^ exponent.",
  ],
  supply: ['supply', supply.optional(), 'Times (the logged voltage / full_v) ^ exponent.'],
  sag: ['sag', sag.optional(), 'Less this share, reached evenly over this time of running.'],
} as const;

const bench = section<BenchMeasurements>({
  channel: ['channel', label.transform(channelName)],
  points: ['points', z.array(two(number)).min(2), 'Pairs of a command and the steady state that it gave.'],
}).refine(
  ({ points }) => points.some(([command]) => command !== points[0][0]),
  'needs points at two or more different commands',
);

export const actuatorSettings = section<ActuatorSettings>({
  channels: ['channels', channelWeights.optional(), 'The weight of each logged channel.'],
  bench: ['bench', bench.optional(), 'Measurements from which a weight and the shift are fitted.'],
  ...actuatorFields,
})
  .refine(({ channels, bench }) => !channels !== !bench, 'needs either channels or bench, and not both')
  .refine(({ bench, shift }) => !bench || shift === undefined, 'has a shift, which bench is there to fit');

export const ACTUATORS_NOTE =
  'Each follows the sum of weight × channel, plus shift. Propellers are in rad/s.\n' +
  'Controls run from -1 to 1; positive rolls right, pitches up, yaws right. Flaps and spoilers run from 0 to 1.';

export const loadingSchema = ownSection({
  massKg: ['mass_kg', positive.optional(), 'Of the whole aircraft.'],
  centreOfMassShiftM: [
    'centre_of_mass_shift_m',
    three(number).optional(),
    "Forward, right and down from the airframe's own.",
  ],
  inertiaKgm2: ['inertia_kgm2', inertia.optional(), 'About the centre of mass as loaded.'],
});

/** That the named coefficients have their actuators, and the motors their diameter and place. */
export function requireActuators(
  names: readonly string[],
  {
    airframe,
    actuators,
    centreOfMassM = ZERO3,
  }: { airframe: Airframe; actuators: ByActuator<ActuatorSettings>; centreOfMassM?: Vec3 },
  { errorAt }: YamlSource,
): void {
  const motors = motorsOf(actuators);
  if (motors.length > 0 && !airframe.propellerDiameterM)
    throw errorAt(
      ['airframe'],
      'lacks propeller_diameter_m',
      'Add it. Only an aircraft without a motor has none.',
    );
  for (const motor of motors) {
    const { positionBodyM } = actuators[motor] as ActuatorSettings;
    if (positionBodyM && norm(minus(positionBodyM, centreOfMassM)) > airframe.wingSpanM)
      throw errorAt(
        ['actuators', motor, 'position_m'],
        `lies further from the centre of mass than the span of ${airframe.wingSpanM} m`,
        'Give it in metres: forward, right and down.',
      );
    if (!positionBodyM && motors.length > 1)
      throw errorAt(
        ['actuators', motor],
        'lacks position_m, without which several motors could not yaw the aircraft',
        'Add it in metres, forward, right and down from the centre of mass, such as [0.1, -0.3, 0] on the left wing.',
      );
  }
  for (const name of names) {
    const actuator = actuatorOf(termNamed(name));
    if (actuator && !rolesOf(actuators).includes(actuator))
      throw errorAt(
        ['coefficients', name],
        `needs the ${actuator}`,
        `Add actuators.${actuator}, or remove the coefficient.`,
      );
  }
}
