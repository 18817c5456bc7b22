import type { Platform } from './platform.js';

interface SignRule {
  readonly meaning: string;
  readonly sign: 1 | -1;
  /** Some aircraft do fly with the other sign. */
  readonly mayDiffer?: (platform: Platform) => boolean;
}

/** The main derivatives, and the sign that each has on an ordinary aircraft. */
export const SIGN_RULES: ReadonlyMap<string, SignRule> = new Map<string, SignRule>([
  ['CFz_alpha', { meaning: 'lift slope', sign: -1 }],
  ['CMx_p', { meaning: 'roll damping', sign: -1 }],
  ['CMy_q', { meaning: 'pitch damping', sign: -1 }],
  [
    'CMz_r',
    { meaning: 'yaw damping', sign: -1, mayDiffer: ({ airframe }) => airframe.layout === 'flying-wing' },
  ],
  ['CMx_aileron', { meaning: 'aileron power', sign: 1 }],
  ['CMy_elevator', { meaning: 'elevator power', sign: 1 }],
  ['CMz_rudder', { meaning: 'rudder power', sign: 1 }],
  ['CMy_alpha', { meaning: 'pitch stiffness', sign: -1, mayDiffer: () => true }],
  ['CMz_beta', { meaning: 'weathercock stability', sign: 1, mayDiffer: () => true }],
  ['CFy_beta', { meaning: 'side force from sideslip', sign: -1 }],
]);
