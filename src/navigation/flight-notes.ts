import type { Finding } from '../errors/finding.js';
import { decimal, figure } from '../text/wording.js';
import type { Widening } from './filters/model-watch.js';
import { ROUGHER_FACTOR, WIDER_FACTOR } from './common/thresholds.js';
import { USUAL_AIR } from './wind/wind-model.js';
import type { Turbulence } from './wind/wind-states.js';
import { LIFT_DEVICES } from '../model/terms.js';
import type { VdmFilter } from './filters/vdm-filter.js';
import { unflownName } from './filters/vdm-vehicle.js';

// What a navigator has to say of a whole flight, beside its journal.

const LOAD_NAMES = {
  force: ['the forward force', 'the side force', 'the downward force'],
  moment: ['the rolling moment', 'the pitching moment', 'the yawing moment'],
};

export function flapFindings(takeOverS: number | undefined): Finding[] {
  if (takeOverS === undefined) return [];
  const message = `A channel that no actuator follows was away from its usual position, as flaps are at take-off. So the VDM took over only at ${decimal(takeOverS, 0)} s.`;
  return [{ severity: 'note', code: 'vdm-waited', message }];
}

/** Its states have moved from zero only if the surface went beyond the positions of the calibration. */
export const unflownFindings = (vdm: VdmFilter | undefined): Finding[] =>
  LIFT_DEVICES.filter((device) => vdm?.value(unflownName(device, 'CFz'))).map((device) => ({
    severity: 'note',
    code: 'unflown-position',
    message: `The ${device} went beyond the positions of the calibration. The filter widened its lift, drag and pitch there, and learnt them in flight.`,
    cure: `Add a calibration flight with the ${device} in that position.`,
  }));

export function turbulenceFindings(met: Turbulence | undefined): Finding[] {
  const dayMps = met ? Math.hypot(met.gustMps, met.slowGustMps) : 0;
  if (dayMps < ROUGHER_FACTOR * Math.hypot(USUAL_AIR.gustHorizontalMps, USUAL_AIR.slowGustMps)) return [];
  const message = `The air was rougher than usual, with gusts of ${decimal(dayMps, 1)} m/s. The filter raised its noise to match.`;
  return [{ severity: 'note', code: 'rougher-air', message }];
}

export function wideningFindings(widening: Widening | undefined): Finding[] {
  if (!widening || widening.factor < WIDER_FACTOR) return [];
  const { load, axis, factor } = widening;
  const message = `The model's error in ${LOAD_NAMES[load][axis]} was about ${figure(factor, 2)} times as large as the platform says. The filter trusted the model less to match.`;
  return [{ severity: 'note', code: 'model-error-widened', message }];
}
