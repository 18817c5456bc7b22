import { cumsum, max, mean, range } from 'd3-array';
import { rowsIn } from '../../src/flight/series.js';
import { DEGREE } from '../../src/math/vector.js';
import { sharedData } from '../../test/support/shared-data.js';
import { geometricMean } from '../score/compare.js';
import {
  navigated,
  PASSES,
  readColumns,
  readJson,
  type Check,
  type FieldCase,
  type Navigated,
} from './judge.js';
import { calibrateOn, calibrateSitl, sitlLog } from './modelled-cases.js';
import type { FieldSession } from './session.js';

// Our filters against the dead reckoning of others.

export const OUTAGE_S = 180;
const FILTERS = ['vdm', 'dead-reckoning'];

export interface SitlTruth {
  readonly logs: Record<
    string,
    { outages?: { start_s: number; autopilot_max_horizontal_error_m: number }[] }
  >;
}

/** A log in which the receiver was really off, the log that calibrates for it, and options of `navigate`. */
type SitlFlight = readonly [log: string, calibration: string, ...options: string[]];

export const atMost = (what: string, value: number, limit: number): Check => [
  `${what} is at most ${limit}, not ${value.toFixed(2)}`,
  value <= limit,
];

function honesty(runs: readonly Navigated[]): [text: string, Check] {
  const ratios = runs.flatMap(({ errorsM, sigmasM }) => errorsM.map((errorM, i) => errorM / sigmasM[i]));
  const rms = Math.sqrt(mean(ratios, (ratio) => ratio ** 2) ?? NaN);
  return [
    `error/σ ${rms.toFixed(2)}`,
    [`the RMS of error over σ is from 0.7 to 1.4, not ${rms.toFixed(2)}`, rms > 0.7 && rms < 1.4],
  ];
}

async function throughGaps(
  session: FieldSession,
  [log, calibration, ...options]: SitlFlight,
  filter: string,
): Promise<Navigated & { rivalsM: number[] }> {
  const outages = readJson<SitlTruth>(sharedData('ardupilot-sitl/truth/truth.json')).logs[log].outages ?? [];
  const run = await navigated(
    session,
    await calibrateSitl(session, calibration),
    [sitlLog(log), '--filter', filter, ...options],
    sharedData('ardupilot-sitl/truth', `${log}.csv`),
    outages.map(({ start_s }) => [start_s, start_s + OUTAGE_S - 1]),
  );
  return { ...run, rivalsM: outages.map((outage) => outage.autopilot_max_horizontal_error_m) };
}

/** `limit` is for our error over the autopilot's. A single outage says too little of σ. */
const againstAutopilot = (name: string, flights: readonly SitlFlight[], limit: number): FieldCase => ({
  name: `ardupilot-sitl/${name}`,
  right: PASSES,
  async observe(session) {
    const runs: Awaited<ReturnType<typeof throughGaps>>[][] = [[], []];
    for (const [i, filter] of FILTERS.entries())
      for (const flight of flights) runs[i].push(await throughGaps(session, flight, filter));
    const rivalsM = runs[0].flatMap((run) => run.rivalsM);
    const [vdmM, reckonedM] = runs.map((each) => geometricMean(each.flatMap(({ errorsM }) => errorsM)));
    const rivalM = geometricMean(rivalsM);
    const [sigmaText, sigmaCheck] = honesty(runs[0]);
    const reported = runs[0].flatMap(({ exit }) => exit.stderr.match(/autopilot's own position/g) ?? []);
    return {
      exit: runs.flat().find(({ exit }) => exit.status !== 0)?.exit ?? runs[0][0].exit,
      checks: [
        ['each gap is reported', reported.length === rivalsM.length],
        atMost("the VDM's error over the autopilot's", vdmM / rivalM, limit),
        atMost("our dead reckoning's error over the autopilot's", reckonedM / rivalM, 1.25),
        ...(rivalsM.length > 3 ? [sigmaCheck] : []),
      ],
      outage: `${vdmM.toFixed(0)}, DR ${reckonedM.toFixed(0)}, autopilot ${rivalM.toFixed(0)}; ratio ${(vdmM / rivalM).toFixed(2)}; ${sigmaText}`,
    };
  },
});

/** The largest error of reckoning on the true airspeed, the true heading plus 2°, and the last minute's mean wind. */
function plainReckoningM(column: ReturnType<typeof readColumns>, startS: number): number {
  const [timeS, pitchRad, yawRad] = [
    column('time_s'),
    column('pitch_deg', DEGREE),
    column('yaw_deg', DEGREE),
  ];
  const [velocity, wind] = ['vel', 'wind'].map((stem) =>
    [...'ned'].map((axis) => column(`${stem}_${axis}_mps`)),
  );
  const [before, during] = [
    range(...rowsIn({ timeS }, [startS - 60, startS])),
    range(...rowsIn({ timeS }, [startS, startS + OUTAGE_S])),
  ];
  const [northM, eastM] = [Math.cos, Math.sin].map((part, axis) => {
    const windMps = (row: number): number => {
      const airspeedMps = Math.hypot(...velocity.map((each, i) => each[row] - wind[i][row]));
      return velocity[axis][row] - airspeedMps * Math.cos(pitchRad[row]) * part(yawRad[row] + 2 * DEGREE);
    };
    const usualMps = mean(before, windMps) as number;
    return cumsum(during, (row) => (usualMps - windMps(row)) * (timeS[row] - timeS[row - 1]));
  });
  return max(northM, (each, row) => Math.hypot(each, eastM[row])) as number;
}

const againstPlainReckoning = (folder: string, isFromCalm: boolean): FieldCase => ({
  name: `${folder}/outages${isFromCalm ? '-after-calm' : ''}`,
  right: PASSES,
  async observe(session) {
    const run = await (isFromCalm
      ? calibrateOn(session, folder, 'calm')
      : session.run(folder, () => sharedData(folder, 'calibration.yaml')));
    const truthPath = sharedData(folder, 'truth/evaluation.csv');
    const truth = readColumns(truthPath);
    const startsS = range(60, 181, 20).map((elapsedS) => truth('time_s')[0] + elapsedS);
    const runs: Navigated[] = [];
    for (const startS of startsS) {
      const words = [sharedData(folder, 'evaluation'), '--outage', `${startS}:${OUTAGE_S}`];
      runs.push(await navigated(session, run, words, truthPath, [[startS, startS + OUTAGE_S - 0.5]]));
    }
    const vdmM = mean(runs, ({ errorsM }) => errorsM[0]) ?? NaN;
    const plainM = mean(startsS, (startS) => plainReckoningM(truth, startS)) as number;
    const [sigmaText, sigmaCheck] = honesty(runs);
    return {
      exit: runs[0].exit,
      checks: [atMost("the VDM's mean error over plain reckoning's", vdmM / plainM, 0.75), sigmaCheck],
      outage: `${vdmM.toFixed(0)}, plain reckoning ${plainM.toFixed(0)}; ${sigmaText}`,
    };
  },
});

export const RIVAL_CASES: readonly FieldCase[] = [
  againstAutopilot(
    'outages-with-pitot',
    [
      ['legs-outages', 'calibration'],
      ['legs-outages-bent-compass', 'calibration'],
      ['stock-survey-outage', 'stock-calibration'],
    ],
    0.6,
  ),
  againstAutopilot(
    'legs-outages-no-pitot',
    [['legs-outages-no-pitot', 'calibration', '--without', 'airspeed']],
    0.33,
  ),
  againstAutopilot('after-export-outage', [['after-export-outage', 'calibration']], 1),
  againstAutopilot('stock-survey-outage-by-survey', [['stock-survey-outage', 'stock-survey']], 1),
  ...['jsbsim/rascal', 'jsbsim/us25e'].flatMap((folder) =>
    [false, true].map((isFromCalm) => againstPlainReckoning(folder, isFromCalm)),
  ),
];
