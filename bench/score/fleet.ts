import type { Span } from '../../src/flight/flight.js';

export interface ScoredFlight {
  readonly name: string;
  /** Under the reference data, as `truth` is. */
  readonly log: string;
  /** Absent: the receiver's own fixes serve, which are good to a few metres. */
  readonly truth?: string;
  /** Absent: the longest airborne part. */
  readonly windowS?: Span;
  readonly withoutPitot?: boolean;
}

export interface Aircraft {
  readonly outageS: number;
  /** By the platform's name, the field case that calibrates it. */
  readonly platforms: Readonly<Record<string, string>>;
  readonly flights: readonly ScoredFlight[];
}

const sitl = (log: string, hasTruth = true): ScoredFlight => ({
  name: log,
  log: `ardupilot-sitl/${log}.bin.gz`,
  truth: hasTruth ? `ardupilot-sitl/truth/${log}.csv` : undefined,
});

const withoutPitot = (flight: ScoredFlight): ScoredFlight => ({
  ...flight,
  name: `${flight.name}-no-pitot`,
  withoutPitot: true,
});

function jsbsim(name: string): Aircraft {
  const flown = (log: string): ScoredFlight => ({
    name: `${name}/${log}`,
    log: `jsbsim/${name}/${log}`,
    truth: log === 'calm' ? undefined : `jsbsim/${name}/truth/${log}.csv`,
  });
  return {
    outageS: 180,
    platforms: { [name]: `jsbsim/${name}`, [`${name}-calm`]: `jsbsim/${name}/calm` },
    flights: [...['evaluation', 'calibration', 'calm'].map(flown), withoutPitot(flown('evaluation'))],
  };
}

const WING_WINDOWS_S: Readonly<Record<string, Span>> = {
  a: [71.88, 209.98],
  b: [131.17, 279.16],
  c: [78.34, 293.73],
};
const THOR: ScoredFlight = { name: 'thor75', log: 'real/thor75/flight', windowS: [235, 533] };

/** Each flight is navigated with every platform of its aircraft. */
export const FLEET: readonly Aircraft[] = [
  { outageS: 120, platforms: { thor75: 'real/thor75' }, flights: [THOR, withoutPitot(THOR)] },
  {
    outageS: 60,
    platforms: Object.fromEntries([...'abcd'].map((log) => [`hobby-wing-${log}`, `real/hobby-wing/${log}`])),
    flights: Object.entries(WING_WINDOWS_S).map(([log, windowS]) => ({
      name: `hobby-wing/${log}`,
      log: `real/hobby-wing/${log}`,
      windowS,
    })),
  },
  {
    outageS: 120,
    platforms: { aerobatic: 'real/aerobatic' },
    flights: [{ name: 'aerobatic', log: 'real/aerobatic/flight', windowS: [106, 540] }],
  },
  jsbsim('rascal'),
  jsbsim('us25e'),
  {
    outageS: 180,
    platforms: {
      'sitl-calibration': 'ardupilot-sitl/calibration',
      'sitl-calm-calibration': 'ardupilot-sitl/calm-calibration',
    },
    flights: [
      ...['legs-outages', 'legs-outages-bent-compass', 'after-export-outage'].map((log) => sitl(log)),
      { ...sitl('legs-outages-no-pitot'), withoutPitot: true },
      sitl('calm-calibration', false),
    ],
  },
  {
    outageS: 180,
    platforms: {
      'sitl-stock-calibration': 'ardupilot-sitl/stock-calibration',
      'sitl-stock-survey': 'ardupilot-sitl/stock-survey',
    },
    flights: [sitl('stock-survey-outage'), sitl('stock-survey')],
  },
];
