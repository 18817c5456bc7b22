import type { ActuatorName } from '../model/terms.js';
import { element, type XmlElement } from './xml.js';

/** A property's name, a number, or an operation on them. */
export type Operand = string | number | XmlElement;

export const operation = (name: string, ...operands: Operand[]): XmlElement =>
  element(
    name,
    operands.map((operand) =>
      typeof operand === 'object'
        ? operand
        : element(typeof operand === 'string' ? 'property' : 'value', operand),
    ),
  );

/** JSBSim wants two operands or more. */
export const sumOf = (operands: readonly XmlElement[]): XmlElement =>
  operands.length === 1
    ? operands[0]
    : operation('sum', ...operands, ...(operands.length === 0 ? [0, 0] : []));

export const stateOf = (actuator: ActuatorName): string =>
  actuator === 'propeller' ? 'vdm/propeller-rev_sec' : `fcs/${actuator}-pos-norm`;
