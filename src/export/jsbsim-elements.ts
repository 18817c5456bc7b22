import XmlBuilder from 'fast-xml-builder';
import { significant } from '../math/rounding.js';
import { isMotor, type ActuatorName } from '../model/terms.js';

/** In the builder's ordered form. */
export type XmlElement = Readonly<Record<string, unknown>>;
export type Attributes = Readonly<Record<string, string>>;

export function element(
  name: string,
  content: string | number | readonly XmlElement[],
  attributes: Attributes = {},
): XmlElement {
  const text = typeof content === 'number' ? significant(content, 9) : content;
  return { [name]: typeof content === 'object' ? content : [{ '#text': text }], ':@': attributes };
}

export const xmlText = (root: XmlElement): string =>
  new XmlBuilder({
    preserveOrder: true,
    format: true,
    ignoreAttributes: false,
    attributeNamePrefix: '',
    suppressEmptyNode: true,
  }).build([root]);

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
  isMotor(actuator) ? `vdm/${actuator}-rev_sec` : `fcs/${actuator}-pos-norm`;
