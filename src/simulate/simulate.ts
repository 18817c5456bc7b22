import type { Platform } from '../model/platform.js';
import { withLoading } from '../model/with-loading.js';
import { fly, type Intervention, type Motion } from './fly.js';
import { DEFAULT_SCENARIO, type Scenario } from './scenario.js';
import { sense, type Recording } from './sense.js';

export interface Simulation extends Recording {
  readonly truth: Motion;
  readonly loading?: Scenario['loading'];
}

/** Flies a platform, every value of which is taken as the truth. The same scenario gives the same flight. */
export function simulateFlight(
  platform: Platform,
  settings: Partial<Scenario> = {},
  intervene?: Intervention,
): Simulation {
  const scenario = { ...DEFAULT_SCENARIO, ...settings };
  const loaded = withLoading(platform, scenario.loading);
  const truth = fly(loaded, scenario, intervene);
  return { truth, loading: scenario.loading, ...sense(truth, loaded, scenario) };
}
