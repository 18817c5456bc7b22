export const LAYOUTS = ['conventional', 'v-tail', 'flying-wing'] as const;
export type Layout = (typeof LAYOUTS)[number];

/** The one list of control surfaces, with their symbols. */
const SURFACE_SYMBOLS = { aileron: 'δa', elevator: 'δe', rudder: 'δr' } as const;

export type SurfaceName = keyof typeof SURFACE_SYMBOLS;
export const SURFACES = Object.keys(SURFACE_SYMBOLS) as SurfaceName[];
export const ACTUATORS = ['propeller', ...SURFACES] as const;
export type ActuatorName = (typeof ACTUATORS)[number];

export const byActuator = <T>(value: (name: ActuatorName, index: number) => T): Record<ActuatorName, T> =>
  Object.fromEntries(ACTUATORS.map((name, index) => [name, value(name, index)])) as Record<ActuatorName, T>;

/** Forces are along wind axes and moments about body axes. Thrust is along the body's x axis. */
export const AXES = ['CFT', 'CFx', 'CFy', 'CFz', 'CMx', 'CMy', 'CMz'] as const;
export type Axis = (typeof AXES)[number];

/**
 * `p q r` and `adot`, the rate of the angle of attack, are dimensionless. `J` is the advance ratio V / (π D n), and
 * `thrust` is the thrust over dynamic pressure and wing area.
 */
export type Factor = 'alpha' | 'beta' | 'p' | 'q' | 'r' | 'adot' | 'J' | 'thrust' | SurfaceName;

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

/** The actuator without which a term is always zero, if there is one. */
export const actuatorOf = (term: Term): ActuatorName | undefined =>
  term.axis === 'CFT' || term.factors.includes('thrust')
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

const LAYOUT_TERMS: Record<Layout, readonly string[]> = {
  conventional: [],
  // Ruddervators sit above the roll axis.
  'v-tail': ['CMx_rudder'],
  // Elevons are a large part of the wing, and nothing but the wing makes yaw.
  'flying-wing': ['CFz_elevator', 'CFz_q', 'CMz_p', 'CMz_aileron'],
};

/** Downwash lag, the propeller's moments and the surfaces' drag. Only the likelihood can tell them from other terms. */
export const SUBTLE_TERMS: readonly string[] = [
  ...['CFz_adot', 'CMy_adot', 'CMx_thrust', 'CMy_thrust', 'CFx_elevator'],
  ...SURFACES.map((surface) => `CFx_${surface}2`),
];

/** Terms for an airframe that is out of trim, then couplings that many airframes have. */
const OPTIONAL_TERMS = [
  ...['CFy1', 'CMx1', 'CMz1'],
  ...['CFz_elevator', 'CFz_q', 'CFy_r', 'CFy_rudder', 'CMx_rudder', 'CMz_p', 'CMz_aileron'],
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

export function defaultTerms(layout: Layout, actuators: readonly ActuatorName[]): TermChoice {
  const possible = (name: string): boolean => {
    const actuator = actuatorOf(termNamed(name));
    return actuator === undefined || actuators.includes(actuator);
  };
  const required = inFileOrder([...THESIS_TERMS, ...LAYOUT_TERMS[layout]].filter(possible));
  return {
    required,
    optional: OPTIONAL_TERMS.filter((name) => possible(name) && !required.includes(name)),
    speculative: SPECULATIVE_TERMS.filter(possible),
  };
}
