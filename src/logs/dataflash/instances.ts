import type { Messages } from '../autopilot/messages.js';
import { times } from '../autopilot/streams.js';

export const stampsS = (messages: Messages): Float64Array | undefined =>
  times(messages.column('TimeUS'), 1e-6) ?? times(messages.column('TimeMS'), 1e-3);

/** Since 4.1 one message holds all sensors of a kind; before, each had its own, such as IMU2. */
export const instancesOf = (messages: Messages): Float64Array | undefined =>
  messages.column('I', 'Instance', 'Inst', 'IMU');

export function firstInstance(messages: Messages): (row: number) => boolean {
  const instances = instancesOf(messages);
  const first = instances?.reduce((least, instance) => (instance < least ? instance : least), Infinity);
  return (row) => instances?.[row] === first;
}
