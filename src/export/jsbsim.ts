import { SEA_LEVEL_DENSITY_KGPM3 } from '../earth/atmosphere.js';
import { STANDARD_GRAVITY_MPS2 } from '../earth/wgs84.js';
import type { PlatformRecord } from '../files/format/record.js';
import { FOOT_M } from '../logs/common/units.js';
import { significant } from '../math/rounding.js';
import type { Airframe, Coefficient, Platform } from '../model/platform.js';
import { ACTUATORS, termNamed, type ActuatorName, type Axis, type Factor } from '../model/terms.js';
import { element, xmlText, type XmlElement } from './xml.js';

// JSBSim works in feet, slugs and pounds. Its own factors for metric inputs have few digits, so we convert.

const POUND_KG = 0.45359237;
const SLUG_KG = (POUND_KG * STANDARD_GRAVITY_MPS2) / FOOT_M;

/** JSBSim's name for each axis, our sign in its terms, and the length that makes a moment of it. */
const AERODYNAMIC_AXES: Record<
  Exclude<Axis, 'CFT'>,
  readonly [name: string, sign: number, ...length: string[]]
> = {
  CFx: ['DRAG', -1],
  CFy: ['SIDE', 1],
  CFz: ['LIFT', -1],
  CMx: ['ROLL', 1, 'metrics/bw-ft'],
  CMy: ['PITCH', 1, 'metrics/cbarw-ft'],
  CMz: ['YAW', 1, 'metrics/bw-ft'],
};

const stateOf = (actuator: ActuatorName): string =>
  actuator === 'propeller' ? 'vdm/propeller-rev_sec' : `fcs/${actuator}-pos-norm`;

/** In JSBSim's aircraft, a positive elevator pitches down and a positive rudder yaws left. */
const REVERSED: readonly Factor[] = ['elevator', 'rudder'];

const FACTOR_PROPERTIES: Record<Factor, readonly string[]> = {
  alpha: ['aero/alpha-rad'],
  beta: ['aero/beta-rad'],
  p: ['aero/bi2vel', 'velocities/p-aero-rad_sec'],
  q: ['aero/ci2vel', 'velocities/q-aero-rad_sec'],
  r: ['aero/bi2vel', 'velocities/r-aero-rad_sec'],
  J: ['velocities/vt-fps'],
  aileron: [stateOf('aileron')],
  elevator: [stateOf('elevator')],
  rudder: [stateOf('rudder')],
};

const product = (properties: readonly string[], ...values: number[]): XmlElement =>
  element('product', [
    ...properties.map((name) => element('property', name)),
    ...values.map((value) => element('value', value)),
  ]);

const xyz = (name: string, [x, y, z]: readonly number[], attributes?: XmlElement['attributes']): XmlElement =>
  element(name, [element('x', x), element('y', y), element('z', z)], attributes);

const origin = (name: string): XmlElement => xyz('location', [0, 0, 0], { name, unit: 'IN' });

const propertiesOf = (name: string): string[] =>
  termNamed(name).factors.flatMap((factor) => FACTOR_PROPERTIES[factor]);

function termFunction(
  { name, value, sigma, status }: Coefficient,
  sign: number,
  lengths: readonly string[],
): XmlElement {
  const { factors, textbookName } = termNamed(name);
  const signed = factors.reduce(
    (total, factor) => (REVERSED.includes(factor) ? -total : total),
    sign * value,
  );
  const known = status === 'prior' ? 'a prior, not determined by any flight' : status;
  return element(
    'function',
    [
      element('description', `${textbookName}, σ ${significant(sigma, 2)}: ${known}`),
      product(['aero/qbar-psf', 'metrics/Sw-sqft', ...lengths, ...propertiesOf(name)], signed),
    ],
    { name: `aero/coefficient/${name}` },
  );
}

const onAxis = (coefficients: readonly Coefficient[], axis: string): Coefficient[] =>
  coefficients.filter(({ name }) => termNamed(name).axis === axis);

const aerodynamics = ({ coefficients }: Platform): XmlElement =>
  element(
    'aerodynamics',
    Object.entries(AERODYNAMIC_AXES).map(([axis, [name, sign, ...lengths]]) =>
      element(
        'axis',
        onAxis(coefficients, axis).map((coefficient) => termFunction(coefficient, sign, lengths)),
        { name },
      ),
    ),
  );

/** An external force, because JSBSim's propeller needs a power curve, which a flight does not give. */
function thrust({ airframe, coefficients }: Platform): XmlElement[] {
  const diameterFt = airframe.propellerDiameterM / FOOT_M;
  const terms = onAxis(coefficients, 'CFT').map(({ name, value }) => {
    const power = termNamed(name).factors.length;
    const speeds = Array<string>(2 - power).fill(stateOf('propeller'));
    const scale = diameterFt ** 4 / (Math.PI * diameterFt) ** power;
    return product(['atmosphere/rho-slugs_ft3', ...speeds, ...propertiesOf(name)], scale, value);
  });
  if (terms.length === 0) return [];
  const total = element('function', [terms.length > 1 ? element('sum', terms) : terms[0]]);
  const force = element('force', [total, origin('thrust'), xyz('direction', [1, 0, 0])], {
    name: 'thrust',
    frame: 'BODY',
  });
  return [element('external_reactions', [force])];
}

/** The autopilot's own range where it is known; else from rest to the speed at which static thrust equals weight. */
function throttleRangeRadps(
  { airframe, coefficients }: Platform,
  record: PlatformRecord,
): readonly [number, number] {
  const TYPICAL_STATIC_THRUST = 0.1;
  const given = coefficients.find(({ name }) => name === 'CFT1')?.value ?? 0;
  const thrustPerRevSquared =
    SEA_LEVEL_DENSITY_KGPM3 * airframe.propellerDiameterM ** 4 * (given > 0 ? given : TYPICAL_STATIC_THRUST);
  const hoverRadps = 2 * Math.PI * Math.sqrt((airframe.massKg * STANDARD_GRAVITY_MPS2) / thrustPerRevSquared);
  return record.provenance?.autopilot?.propellerRangeRadps ?? [0, Math.round(hoverRadps)];
}

const THROTTLE = 'fcs/throttle-cmd-norm';

function flightControl(
  { actuators }: Platform,
  [idleRadps, fullRadps]: readonly [number, number],
): XmlElement {
  const DEMAND = 'vdm/propeller-demand-rev_sec';
  const revolutions = element('sum', [
    product([THROTTLE], (fullRadps - idleRadps) / (2 * Math.PI)),
    element('value', idleRadps / (2 * Math.PI)),
  ]);
  const demand = element(
    'fcs_function',
    [element('function', [element('max', [revolutions, element('value', 0)])])],
    { name: DEMAND },
  );
  const channels = ACTUATORS.flatMap((name) => {
    const actuator = actuators[name];
    if (!actuator) return [];
    const command = `vdm/${name}-demand-norm`;
    const trim = { aileron: 'roll', elevator: 'pitch', rudder: 'yaw', propeller: undefined }[name];
    const input = trim
      ? element(
          'summer',
          [
            element('input', `fcs/${name}-cmd-norm`),
            element('input', `fcs/${trim}-trim-cmd-norm`),
            element('clipto', [element('min', -1), element('max', 1)]),
          ],
          { name: command },
        )
      : demand;
    const servo = [
      element('input', input.attributes.name),
      ...(actuator.timeConstantS > 0 ? [element('lag', 1 / actuator.timeConstantS)] : []),
      element('output', stateOf(name)),
    ];
    return [
      element('channel', [input, element('actuator', servo, { name: `vdm/${name}-actuator` })], { name }),
    ];
  });
  return element('flight_control', [element('property', THROTTLE, { value: '0' }), ...channels], {
    name: 'actuators',
  });
}

function sizeAndMass({ wingAreaM2, wingSpanM, meanChordM, massKg, inertiaKgm2 }: Airframe): XmlElement[] {
  // By default JSBSim takes the matrix's own element. Older versions ignore the attribute that changes this.
  const moments = Object.entries({ ...inertiaKgm2, xz: -inertiaKgm2.xz }).map(([axes, kgm2]) =>
    element(`i${axes}`, kgm2 / (SLUG_KG * FOOT_M ** 2), { unit: 'SLUG*FT2' }),
  );
  return [
    element('metrics', [
      element('wingarea', wingAreaM2 / FOOT_M ** 2, { unit: 'FT2' }),
      element('wingspan', wingSpanM / FOOT_M, { unit: 'FT' }),
      element('chord', meanChordM / FOOT_M, { unit: 'FT' }),
      origin('AERORP'),
    ]),
    element('mass_balance', [
      ...moments,
      element('emptywt', massKg / POUND_KG, { unit: 'LBS' }),
      origin('CG'),
    ]),
  ];
}

/** A JSBSim aircraft with the platform's forces and moments. */
export function jsbsimAircraft(platform: Platform, record: PlatformRecord = {}): string {
  const rangeRadps = throttleRangeRadps(platform, record);
  const speeds = platform.envelope?.airspeedMps;
  const limitations = [
    record.checks?.passed === false && 'THE CALIBRATION FAILED ITS OWN CHECKS.',
    'There is no stall and no landing gear: start in the air.',
    speeds && `Calibrated between ${speeds.min.toFixed(1)} and ${speeds.max.toFixed(1)} m/s.`,
    platform.airframe.inertiaIsGuess && 'The inertia is a guess, and the moment coefficients scale with it.',
  ];
  const header = element('fileheader', [
    element('description', `${platform.name}, exported by vdmcal`),
    element(
      'note',
      `${THROTTLE} from 0 to 1 turns the propeller at ${rangeRadps.map(Math.round).join(' to ')} rad/s.`,
    ),
    ...limitations.flatMap((text) => (text ? [element('limitation', text)] : [])),
  ]);
  const aircraft = element(
    'fdm_config',
    [
      header,
      ...sizeAndMass(platform.airframe),
      element('ground_reactions', []),
      flightControl(platform, rangeRadps),
      ...thrust(platform),
      aerodynamics(platform),
    ],
    { name: platform.name, version: '2.0', release: 'BETA' },
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n${xmlText(aircraft)}`;
}
