import { SEA_LEVEL_DENSITY_KGPM3 } from '../earth/atmosphere.js';
import { STANDARD_GRAVITY_MPS2 } from '../earth/wgs84.js';
import type { PlatformRecord } from '../files/format/record.js';
import type { Actuator, Platform } from '../model/platform.js';
import { mappedSpeedRadps } from '../model/propeller.js';
import {
  actuatorsIn,
  firstMotor,
  isLiftDevice,
  isMotor,
  motorsOf,
  type ActuatorName,
  type ControlName,
  type SurfaceName,
} from '../model/terms.js';
import { element, operation, stateOf, type Operand, type XmlElement } from './jsbsim-elements.js';

/** Motors are numbered as JSBSim numbers engines. */
export const throttleOf = (motor: number): string => `fcs/throttle-cmd-norm${motor > 0 ? `[${motor}]` : ''}`;
const BATTERY = 'vdm/battery-v';
const TRIMS: Record<ControlName, string> = { aileron: 'roll', elevator: 'pitch', rudder: 'yaw' };

const TYPICAL_STATIC_THRUST = 0.1;
/** A flight that never used full throttle still had about this much over its cruise. */
const FULL_OVER_CRUISE = 1.3;
/** Mach 0.75. */
const FASTEST_TIP_MPS = 255;

type Range = readonly [idleRadps: number, fullRadps: number];

/**
 * Of the propeller's map. It is the autopilot's own where that is known; else from rest to the fastest that was flown,
 * or without a flight to the speed at which static thrust equals weight.
 */
export function throttleRangeRadps(platform: Platform, { provenance }: PlatformRecord): Range {
  const { airframe, coefficients, envelope, actuators } = platform;
  if (provenance?.autopilot?.propellerRangeRadps) return provenance.autopilot.propellerRangeRadps;
  const motor = firstMotor(actuators);
  if (!motor) return [0, 0];
  const given = coefficients.find(({ name }) => name === 'CFT1')?.value ?? 0;
  const thrustPerRevSquared =
    SEA_LEVEL_DENSITY_KGPM3 * airframe.propellerDiameterM ** 4 * (given > 0 ? given : TYPICAL_STATIC_THRUST);
  const hoverRadps = 2 * Math.PI * Math.sqrt((airframe.massKg * STANDARD_GRAVITY_MPS2) / thrustPerRevSquared);
  const flown = envelope?.propellerRadps;
  const fullRadps =
    flown && flown.max > 0
      ? Math.max(flown.max, FULL_OVER_CRUISE * flown.mean)
      : Math.min(hoverRadps, (2 * FASTEST_TIP_MPS) / airframe.propellerDiameterM);
  return [0, Math.round(mappedSpeedRadps(motor, fullRadps))];
}

const demandOf = (name: ActuatorName): string => `vdm/${name}-demand-${isMotor(name) ? 'rev_sec' : 'norm'}`;

function propellerDemand(
  name: ActuatorName,
  { curve, supply, sag }: Actuator,
  throttle: string,
  [idleRadps, fullRadps]: Range,
): XmlElement {
  const linear = operation('sum', operation('product', throttle, fullRadps - idleRadps), idleRadps);
  const mappedRadps = operation('max', linear, 0);
  const factors: Operand[] = curve
    ? [
        operation('pow', operation('quotient', mappedRadps, curve.pivotRadps), curve.exponent),
        curve.pivotRadps,
      ]
    : [mappedRadps];
  if (supply) factors.push(operation('pow', operation('quotient', BATTERY, supply.fullV), supply.exponent));
  if (sag) {
    const spent = operation('min', operation('quotient', 'simulation/sim-time-sec', sag.overS), 1);
    factors.push(operation('difference', 1, operation('product', spent, sag.share)));
  }
  return element(
    'fcs_function',
    [element('function', [operation('product', ...factors, 1 / (2 * Math.PI))])],
    { name: demandOf(name) },
  );
}

const surfaceDemand = (name: SurfaceName): XmlElement =>
  element(
    'summer',
    [
      element('input', `fcs/${name}-cmd-norm`),
      ...(isLiftDevice(name) ? [] : [element('input', `fcs/${TRIMS[name]}-trim-cmd-norm`)]),
      element('clipto', [element('min', -1), element('max', 1)]),
    ],
    { name: demandOf(name) },
  );

function channel(name: ActuatorName, actuator: Actuator, throttle: string, rangeRadps: Range): XmlElement {
  const { timeConstantS, rateLimitPerS, backlash } = actuator;
  const demand = isMotor(name) ? propellerDemand(name, actuator, throttle, rangeRadps) : surfaceDemand(name);
  const servo = [
    element('input', demandOf(name)),
    ...(timeConstantS > 0 ? [element('lag', 1 / timeConstantS)] : []),
    ...(rateLimitPerS ? [element('rate_limit', rateLimitPerS)] : []),
    ...(backlash ? [element('hysteresis_width', backlash)] : []),
    element('output', stateOf(name)),
  ];
  return element('channel', [demand, element('actuator', servo, { name: `vdm/${name}-actuator` })], { name });
}

export function flightControl({ actuators }: Platform, rangeRadps: Range): XmlElement {
  const supply = Object.values(actuators).find((each) => each.supply)?.supply;
  return element(
    'flight_control',
    [
      ...motorsOf(actuators).map((_, i) => element('property', throttleOf(i), { value: '0' })),
      ...(supply ? [element('property', BATTERY, { value: String(supply.fullV) })] : []),
      ...actuatorsIn(actuators).map(([name, actuator], i) =>
        channel(name, actuator, throttleOf(i), rangeRadps),
      ),
    ],
    { name: 'actuators' },
  );
}
