export const LAYOUTS = ['conventional', 'v-tail', 'flying-wing'] as const;
export type Layout = (typeof LAYOUTS)[number];

/** The one list of surfaces, with their symbols. */
const SURFACE_SYMBOLS = { aileron: 'δa', elevator: 'δe', rudder: 'δr', flap: 'δf', spoiler: 'δs' } as const;

export type SurfaceName = keyof typeof SURFACE_SYMBOLS;
export const SURFACES = Object.keys(SURFACE_SYMBOLS) as SurfaceName[];
/** The surfaces that steer, about x, y and z. They run from -1 to 1. */
export const CONTROLS = ['aileron', 'elevator', 'rudder'] as const;
export type ControlName = (typeof CONTROLS)[number];
/** The surfaces that change the wing. They run from 0 to 1, and rest for most of a flight. */
export const LIFT_DEVICES = ['flap', 'spoiler'] as const;
export type LiftDeviceName = (typeof LIFT_DEVICES)[number];

export const ROLES = ['propeller', ...SURFACES] as const;
export type Role = (typeof ROLES)[number];
/** What a pilot works all the time. */
export type SteeringRole = Exclude<Role, LiftDeviceName>;
export type MotorName = 'propeller' | `propeller_${string}`;
export type ActuatorName = SurfaceName | MotorName;

/** A value for each actuator that an aircraft has. */
export type ByActuator<T> = Readonly<Partial<Record<Role, T>> & Record<`propeller_${string}`, T>>;

/** Propellers in rad/s, and deflections. A motor that has no speed of its own turns at `propeller`. */
export type ActuatorStates<T = number> = Record<Role, T> & Record<`propeller_${string}`, T>;

export const isMotor = (name: string): name is MotorName => /^propeller(_|$)/.test(name);
export const isLiftDevice = (name: string): name is LiftDeviceName =>
  LIFT_DEVICES.includes(name as LiftDeviceName);
export const roleOf = (name: ActuatorName): Role => (isMotor(name) ? 'propeller' : name);

export const byRole = <T>(value: (role: Role, index: number) => T): Record<Role, T> =>
  Object.fromEntries(ROLES.map((role, index) => [role, value(role, index)])) as Record<Role, T>;

/** An aircraft's actuators in their one order: the motors, and then the surfaces. */
export const actuatorsIn = <T>(actuators: ByActuator<T>): [ActuatorName, T][] =>
  [...Object.keys(actuators).filter(isMotor).sort(), ...SURFACES].flatMap((name): [ActuatorName, T][] =>
    actuators[name] ? [[name, actuators[name]]] : [],
  );

export const namesOf = (actuators: ByActuator<unknown>): ActuatorName[] =>
  actuatorsIn(actuators).map(([name]) => name);
export const motorsOf = (actuators: ByActuator<unknown>): MotorName[] => namesOf(actuators).filter(isMotor);
/** It stands for all, where they are alike: in their throttle's curve, their battery and their lag. */
export const firstMotor = <T>(actuators: ByActuator<T>): T | undefined => actuators[motorsOf(actuators)[0]];
export const rolesOf = (actuators: ByActuator<unknown>): Role[] => [
  ...new Set(namesOf(actuators).map(roleOf)),
];

/** Forces are along wind axes and moments about body axes. Thrust is along each motor's axis. */
export const AXES = ['CFT', 'CFx', 'CFy', 'CFz', 'CMx', 'CMy', 'CMz'] as const;
export type Axis = (typeof AXES)[number];

/**
 * `p q r` and `adot`, the rate of the angle of attack, are dimensionless. `J` is the advance ratio V / (π D n), and
 * `thrust` is the thrust over dynamic pressure and wing area. `torque` counts each motor's with its sense of rotation,
 * and `differential` with its distance to the left, in spans.
 */
export type Factor = 'alpha' | 'beta' | 'p' | 'q' | 'r' | 'adot' | 'J' | ThrustFactor | SurfaceName;

const THRUST_FACTORS = ['thrust', 'torque', 'differential'] as const;
export type ThrustFactor = (typeof THRUST_FACTORS)[number];
export const isThrustFactor = (factor: Factor): factor is ThrustFactor =>
  THRUST_FACTORS.includes(factor as ThrustFactor);

/** One coefficient: it multiplies the product of its factors, on one axis. */
export interface Term {
  readonly name: string;
  readonly axis: Axis;
  readonly factors: readonly Factor[];
  /** As textbooks write it, such as `CL_α`. */
  readonly textbookName: string;
  /** The textbook value is ours times this: textbooks count lift and drag as positive. */
  readonly textbookSign: 1 | -1;
}

const REGRESSORS: Record<string, readonly [symbol: string, ...factors: Factor[]]> = {
  alpha: ['α', 'alpha'],
  alpha2: ['α²', 'alpha', 'alpha'],
  beta: ['β', 'beta'],
  beta2: ['β²', 'beta', 'beta'],
  p: ['p', 'p'],
  q: ['q', 'q'],
  r: ['r', 'r'],
  adot: ['αdot', 'adot'],
  thrust: ['T', 'thrust'],
  torque: ['Q', 'torque'],
  differential: ['ΔT', 'differential'],
};
for (const surface of SURFACES) {
  REGRESSORS[surface] = [SURFACE_SYMBOLS[surface], surface];
  REGRESSORS[`${surface}2`] = [`${SURFACE_SYMBOLS[surface]}²`, surface, surface];
}

const TEXTBOOK_AXES = { CFx: 'CD', CFy: 'CY', CFz: 'CL', CMx: 'Cl', CMy: 'Cm', CMz: 'Cn' } as const;

const thrustTerms = ['0', 'J', 'J²'].map((symbol, power): Term => ({
  name: `CFT${power + 1}`,
  axis: 'CFT',
  factors: Array<Factor>(power).fill('J'),
  textbookName: `CT_${symbol}`,
  textbookSign: 1,
}));

/**
 * A propeller that freewheels, stands or folds brakes less than the polynomial says. Its `CFT` then falls no lower than
 * `CFT_stopped` J², once 1 / J is below about `CFT_onset`.
 */
export const STOPPING_TERMS = ['CFT_stopped', 'CFT_onset'] as const;

const stoppingTerms = ['J², stopped', 'onset 1/J'].map((symbol, i): Term => ({
  name: STOPPING_TERMS[i],
  axis: 'CFT',
  factors: ['J', 'J'],
  textbookName: `CT_${symbol}`,
  textbookSign: 1,
}));

const airframeTerms = (Object.keys(TEXTBOOK_AXES) as (keyof typeof TEXTBOOK_AXES)[]).flatMap((axis) => {
  const term = (name: string, symbol: string, factors: Factor[]): Term => ({
    name,
    axis,
    factors,
    textbookName: `${TEXTBOOK_AXES[axis]}_${symbol}`,
    textbookSign: axis === 'CFx' || axis === 'CFz' ? -1 : 1,
  });
  return [
    term(`${axis}1`, '0', []),
    ...Object.entries(REGRESSORS).map(([key, [symbol, ...factors]]) =>
      term(`${axis}_${key}`, symbol, factors),
    ),
  ];
});

/** Every term that a model may hold, by name, in the order in which files list them. */
export const TERMS: ReadonlyMap<string, Term> = new Map(
  [...thrustTerms, ...stoppingTerms, ...airframeTerms].map((term) => [term.name, term]),
);

export function termNamed(name: string): Term {
  const term = TERMS.get(name);
  if (!term) throw new Error(`unknown coefficient ${JSON.stringify(name)}`);
  return term;
}

/** With a minus sign where the textbook counts the other way, as for lift and drag. */
export function textbookName(name: string): string {
  const term = termNamed(name);
  return term.textbookSign < 0 ? `-${term.textbookName}` : term.textbookName;
}

export const inFileOrder = (names: readonly string[]): string[] =>
  [...TERMS.keys()].filter((name) => names.includes(name));

export const isMoment = (term: Term): boolean => term.axis.startsWith('CM');

/** The kind of actuator without which a term is always zero, if there is one. */
export const actuatorOf = (term: Term): Role | undefined =>
  term.axis === 'CFT' || term.factors.some(isThrustFactor)
    ? 'propeller'
    : SURFACES.find((surface) => term.factors.includes(surface));

/** The 21 coefficients of the thesis, section 4.1. */
const THESIS_TERMS: readonly string[] = [
  ...[
    'CFT1',
    'CFT2',
    'CFT3',
    'CFx1',
    'CFx_alpha',
    'CFx_alpha2',
    'CFx_beta2',
    'CFy_beta',
    'CFz1',
    'CFz_alpha',
  ],
  ...['CMx_aileron', 'CMx_beta', 'CMx_p', 'CMx_r', 'CMy1', 'CMy_elevator', 'CMy_q', 'CMy_alpha'],
  ...['CMz_rudder', 'CMz_r', 'CMz_beta'],
];

const LIFT_DEVICE_TERMS = {
  required: ['CFz_flap', 'CFx_flap2', 'CMy_flap', 'CFz_spoiler', 'CFx_spoiler', 'CMy_spoiler'],
  optional: ['CFz_flap2', 'CFx_flap', 'CMy_flap2', 'CFz_spoiler2', 'CFx_spoiler2', 'CMy_spoiler2'],
};

const LAYOUT_TERMS: Record<Layout, readonly string[]> = {
  conventional: [],
  // Ruddervators sit above the roll axis.
  'v-tail': ['CMx_rudder'],
  // Elevons are a large part of the wing, and nothing but the wing makes yaw.
  'flying-wing': ['CFz_elevator', 'CFz_q', 'CMz_p', 'CMz_aileron'],
};

/** Downwash lag, the propeller's moments and the surfaces' drag. Only the likelihood can tell them from other terms. */
export const SUBTLE_TERMS: readonly string[] = [
  ...['CFz_adot', 'CMy_adot', 'CMx_thrust', 'CMx_torque', 'CMy_thrust', 'CFx_elevator'],
  ...CONTROLS.map((surface) => `CFx_${surface}2`),
];

/** Terms for an airframe that is out of trim, then couplings that many airframes have. */
const OPTIONAL_TERMS = [
  ...['CFy1', 'CMx1', 'CMz1'],
  ...['CFz_elevator', 'CFz_q', 'CFy_r', 'CFy_rudder', 'CMx_rudder', 'CMz_p', 'CMz_aileron'],
  // The slipstream lifts the wing behind a motor, and may blow on the fin.
  ...['CMx_differential', 'CMz_differential'],
  ...LIFT_DEVICE_TERMS.optional,
  ...SUBTLE_TERMS,
];

const SPECULATIVE_TERMS = ['CFy_p', 'CFy_aileron', 'CFz_alpha2', 'CMy_alpha2', 'CMz_thrust'];

export interface TermChoice {
  /** Always in the model. */
  readonly required: readonly string[];
  /** Kept where the data support them. */
  readonly optional: readonly string[];
  /** Only tested, and suggested to the user. */
  readonly speculative: readonly string[];
}

export function defaultTerms(
  layout: Layout,
  actuators: ByActuator<{ readonly rotation?: string }>,
): TermChoice {
  const motors = motorsOf(actuators);
  const knowsTorque = motors.every((name) => actuators[name]?.rotation);
  const possible = (name: string): boolean => {
    const role = actuatorOf(termNamed(name));
    if (name.endsWith('_differential')) return motors.length > 1;
    if (name === (knowsTorque ? 'CMx_thrust' : 'CMx_torque')) return false;
    return role === undefined || rolesOf(actuators).includes(role);
  };
  const required = inFileOrder(
    [...THESIS_TERMS, ...LAYOUT_TERMS[layout], ...LIFT_DEVICE_TERMS.required].filter(possible),
  );
  return {
    required,
    optional: OPTIONAL_TERMS.filter((name) => possible(name) && !required.includes(name)),
    speculative: SPECULATIVE_TERMS.filter(possible),
  };
}
