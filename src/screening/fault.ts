import type { Finding } from '../errors/finding.js';
import type { Span } from '../flight/flight.js';
import type { SteeringRole } from '../model/terms.js';

/** A `fatal` fault makes it pointless to go on. */
export interface Fault extends Pick<Finding, 'code' | 'message' | 'cure'> {
  readonly severity: Finding['severity'] | 'fatal';
}

/** What raw data suggest but cannot prove. It is dropped unless a filter or a model bears it out. */
export type Suspicion =
  | { readonly kind: 'receiver-clock'; readonly source: 'gnss' | 'ppk'; readonly lagS: number }
  | { readonly kind: 'command-clock' }
  | {
      readonly kind: 'frozen';
      readonly actuator: SteeringRole;
      readonly channel: string;
      readonly spansS: readonly Span[];
    };

/** The units whose factor is within a factor e^`slack` of the one found, in words; empty if there is none. */
export function unitNear(factor: number, units: Readonly<Record<string, number>>, slack = 0.15): string {
  return Object.keys(units)
    .filter((unit) => Math.abs(Math.log(factor / units[unit])) < slack)
    .join(' or ');
}

/** `lateS` is how much later than the IMU a stream stamps the same event. */
export function clockFault(
  stream: string,
  lateS: number,
  severity: Fault['severity'],
  otherCure = '',
): Fault {
  const amount = `${Math.abs(lateS).toFixed(1)} s`;
  const leapSeconds = Math.abs(Math.abs(lateS) - 18) < 1.2 ? ' GPS time and UTC differ by 18 s.' : '';
  return {
    severity,
    code: 'clock-offset',
    message: `The ${stream} times are ${amount} ${lateS > 0 ? 'later' : 'earlier'} than the IMU's for the same motion.${leapSeconds}`,
    cure: `${lateS > 0 ? `Subtract ${amount} from` : `Add ${amount} to`} the ${stream} times${otherCure}.`,
  };
}
