import { mean } from 'd3-array';
import type { Finding } from '../../errors/finding.js';
import { decimal, listed } from '../../text/wording.js';
import type { SignalFit } from '../results.js';

/** Commands drive these on every aircraft. */
const STEERED = ['roll acceleration', 'pitch acceleration'];

/** One load alone may be poor in a sound model, as the side force of a flying wing is. */
export function loadFindings(fits: readonly Pick<SignalFit, 'signal' | 'rSquared'>[]): Finding[] {
  const poor = fits.filter(({ rSquared }) => rSquared < 0);
  const steered = poor.filter(({ signal }) => STEERED.includes(signal));
  const fails = steered.length === STEERED.length || (mean(fits, ({ rSquared }) => rSquared) ?? 0) < 0;
  const named = (fails ? poor : steered).map(
    ({ signal, rSquared }) => `${signal} (R² ${decimal(rSquared, 2)})`,
  );
  if (named.length === 0) return [];
  return [
    {
      severity: fails ? 'failure' : 'warning',
      code: 'motion-unexplained',
      message: `The model predicts the ${listed(named)} worse than their mean would.`,
      cure: 'Check that every surface that moved is logged, and is mapped under "actuators".',
    },
  ];
}
