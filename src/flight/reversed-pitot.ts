import { warning, type Finding } from '../errors/finding.js';
import { FLYING_AIRSPEED_MPS } from './thresholds.js';

/** No aircraft flies backwards this fast, and a zero that is off shows less. */
export const readsBackwards = (speedMps: number): boolean => speedMps < -FLYING_AIRSPEED_MPS;

export const REVERSED_PITOT: Finding = warning(
  'pitot-reversed',
  "The pitot's tubes are swapped: it reads a negative airspeed in flight.",
  'Swap the total and static tubes at the sensor, or set their order in the autopilot.',
);
