import { STANDARD_GRAVITY_MPS2 } from '../earth/wgs84.js';
import type { PlatformRecord } from '../files/format/record.js';
import { FOOT_M } from '../logs/common/units.js';
import { significant } from '../math/rounding.js';
import { FLOOR_ROUNDING } from '../model/aerodynamics.js';
import type { Coefficient, Platform } from '../model/platform.js';
import { steadySpeedRadps } from '../model/propeller.js';
import {
  firstMotor,
  isThrustFactor,
  STOPPING_TERMS,
  SURFACES,
  termNamed,
  type Axis,
  type Factor,
  type SurfaceName,
  type ThrustFactor,
} from '../model/terms.js';
import { thrustWeight, vehicleOf, type Propulsor, type Vehicle } from '../model/vehicle.js';
import { scaled, ZERO3, type Vec3 } from '../math/vector.js';
import { flightControl, throttleOf, throttleRangeRadps } from './jsbsim-controls.js';
import { element, operation, stateOf, sumOf, xmlText } from './jsbsim-elements.js';
import type { Attributes, XmlElement } from './jsbsim-elements.js';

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

/** In JSBSim's aircraft, a positive elevator pitches down and a positive rudder yaws left. */
const REVERSED: readonly Factor[] = ['elevator', 'rudder'];

const FACTOR_PROPERTIES: Record<Exclude<Factor, ThrustFactor | SurfaceName>, readonly string[]> = {
  alpha: ['aero/alpha-rad'],
  beta: ['aero/beta-rad'],
  p: ['aero/bi2vel', 'velocities/p-aero-rad_sec'],
  q: ['aero/ci2vel', 'velocities/q-aero-rad_sec'],
  r: ['aero/bi2vel', 'velocities/r-aero-rad_sec'],
  adot: ['aero/ci2vel', 'aero/alphadot-rad_sec'],
  J: ['velocities/vt-fps'],
};

const xyz = (name: string, [x, y, z]: readonly number[], attributes?: Attributes): XmlElement =>
  element(name, [element('x', x), element('y', y), element('z', z)], attributes);

/** From the datum. JSBSim's structural axes run aft, right and up. */
const location = (name: string, [x, y, z]: Vec3): XmlElement =>
  xyz('location', scaled([0 - x, y, 0 - z], 12 / FOOT_M), { name, unit: 'IN' });

const isSurface = (factor: Factor): factor is SurfaceName => SURFACES.includes(factor as SurfaceName);

const propertiesOf = (name: string): string[] =>
  termNamed(name).factors.flatMap((factor) =>
    isThrustFactor(factor) ? [] : isSurface(factor) ? [stateOf(factor)] : FACTOR_PROPERTIES[factor],
  );

function termFunction(
  { name, value, sigma, status }: Coefficient,
  sign: number,
  lengths: readonly string[],
  thrustLbs: (factor: ThrustFactor) => XmlElement,
): XmlElement {
  const { factors, textbookName } = termNamed(name);
  const signed = factors.reduce(
    (total, factor) => (REVERSED.includes(factor) ? -total : total),
    sign * value,
  );
  // A thrust takes the place of the dynamic pressure and the area.
  const thrust = factors.find(isThrustFactor);
  const force = thrust ? [thrustLbs(thrust)] : ['aero/qbar-psf', 'metrics/Sw-sqft'];
  const known = status === 'prior' ? 'a prior, not determined by any flight' : status;
  return element(
    'function',
    [
      element('description', `${textbookName}, σ ${significant(sigma, 2)}: ${known}`),
      operation('product', ...force, ...lengths, ...propertiesOf(name), signed),
    ],
    { name: `aero/coefficient/${name}` },
  );
}

const onAxis = (coefficients: readonly Coefficient[], axis: string): Coefficient[] =>
  coefficients.filter(({ name }) => termNamed(name).axis === axis);

const aerodynamics = (
  { coefficients }: Platform,
  thrustLbs: (factor: ThrustFactor) => XmlElement,
): XmlElement =>
  element(
    'aerodynamics',
    Object.entries(AERODYNAMIC_AXES).map(([axis, [name, sign, ...lengths]]) =>
      element(
        'axis',
        onAxis(coefficients, axis).map((coefficient) => termFunction(coefficient, sign, lengths, thrustLbs)),
        { name },
      ),
    ),
  );

function thrustOf({ airframe, coefficients }: Platform, motor: Propulsor): XmlElement {
  const diameterFt = airframe.propellerDiameterM / FOOT_M;
  const part = ({ name, value }: Coefficient): XmlElement => {
    const power = termNamed(name).factors.length;
    const speeds = Array<string>(2 - power).fill(stateOf(motor.name));
    const scale = (motor.thrustScale * diameterFt ** 4) / (Math.PI * diameterFt) ** power;
    return operation('product', 'atmosphere/rho-slugs_ft3', ...speeds, ...propertiesOf(name), scale, value);
  };
  const [stopped, onset] = STOPPING_TERMS.map((name) => coefficients.find((each) => each.name === name));
  const turning = sumOf(
    onAxis(coefficients, 'CFT')
      .filter((each) => each !== stopped && each !== onset)
      .map(part),
  );
  if (!onset) return turning;
  const onsetRevPerS = operation(
    'product',
    operation('max', 'velocities/vt-fps', 1),
    onset.value / (Math.PI * diameterFt),
  );
  const fading = operation(
    'sum',
    operation('pow', operation('quotient', stateOf(motor.name), onsetRevPerS), 4),
    1,
  );
  const shortfall = operation('difference', stopped ? part(stopped) : 0, turning);
  const rounding = part({ ...onset, value: FLOOR_ROUNDING });
  const size = operation(
    'pow',
    operation('sum', operation('pow', shortfall, 2), operation('pow', rounding, 2), 1e-12),
    0.5,
  );
  const floored = operation('product', 0.5, operation('sum', 1, operation('quotient', shortfall, size)));
  return operation('sum', turning, operation('quotient', operation('product', floored, shortfall), fading));
}

/** An external force, because JSBSim's propeller needs a power curve, which a flight does not give. */
const thrustForces = (platform: Platform, { propulsors }: Vehicle): XmlElement =>
  element(
    'external_reactions',
    propulsors.map((motor) => {
      const name = motor.name.replace('propeller', 'thrust');
      const thrustLbs = element('function', [thrustOf(platform, motor)]);
      const placed = [location(name, motor.positionBodyM), xyz('direction', motor.directionBody)];
      return element('force', [thrustLbs, ...placed], { name, frame: 'BODY' });
    }),
  );

function sizeAndMass({
  wingAreaM2,
  wingSpanM,
  meanChordM,
  massKg,
  inertiaKgm2,
  datumBodyM,
}: Vehicle): XmlElement[] {
  // By default JSBSim takes the matrix's own element. Older versions ignore the attribute that changes this.
  const moments = Object.entries({ ...inertiaKgm2, xz: -inertiaKgm2.xz }).map(([axes, kgm2]) =>
    element(`i${axes}`, kgm2 / (SLUG_KG * FOOT_M ** 2), { unit: 'SLUG*FT2' }),
  );
  return [
    element('metrics', [
      element('wingarea', wingAreaM2 / FOOT_M ** 2, { unit: 'FT2' }),
      element('wingspan', wingSpanM / FOOT_M, { unit: 'FT' }),
      element('chord', meanChordM / FOOT_M, { unit: 'FT' }),
      location('AERORP', ZERO3),
    ]),
    element('mass_balance', [
      ...moments,
      element('emptywt', massKg / POUND_KG, { unit: 'LBS' }),
      location('CG', scaled(datumBodyM, -1)),
    ]),
  ];
}

/** A JSBSim aircraft with the platform's forces and moments. */
export function jsbsimAircraft(platform: Platform, record: PlatformRecord = {}): string {
  const rangeRadps = throttleRangeRadps(platform, record);
  const vehicle = vehicleOf(platform);
  const propeller = firstMotor(platform.actuators);
  const turningRadps = propeller && rangeRadps.map((radps) => Math.round(steadySpeedRadps(propeller, radps)));
  const thrustLbs = (factor: ThrustFactor): XmlElement =>
    sumOf(
      vehicle.propulsors.map((motor) =>
        operation('product', thrustWeight(vehicle, motor, factor), thrustOf(platform, motor)),
      ),
    );
  const speeds = platform.envelope?.airspeedMps;
  const limitations = [
    record.checks?.passed === false && 'THE CALIBRATION FAILED ITS OWN CHECKS.',
    'There is no stall and no landing gear: start in the air.',
    speeds && `Calibrated between ${speeds.min.toFixed(1)} and ${speeds.max.toFixed(1)} m/s.`,
    platform.airframe.inertiaIsGuess && 'The inertia is a guess, and the moment coefficients scale with it.',
  ];
  // XML has no way at all to write most control characters.
  const name = platform.name.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ');
  const header = element('fileheader', [
    element('description', `${name}, exported by vdmcal`),
    ...vehicle.propulsors.map(({ name }, i) =>
      element(
        'note',
        `${throttleOf(i)} from 0 to 1 turns the ${name} at ${turningRadps?.join(' to ')} rad/s.`,
      ),
    ),
    ...limitations.flatMap((text) => (text ? [element('limitation', text)] : [])),
  ]);
  const aircraft = element(
    'fdm_config',
    [
      header,
      ...sizeAndMass(vehicle),
      element('ground_reactions', []),
      flightControl(platform, rangeRadps),
      ...(onAxis(platform.coefficients, 'CFT').length > 0 ? [thrustForces(platform, vehicle)] : []),
      aerodynamics(platform, thrustLbs),
    ],
    { name, version: '2.0', release: 'BETA' },
  );
  return `<?xml version="1.0" encoding="UTF-8"?>${xmlText(aircraft)}\n`;
}
