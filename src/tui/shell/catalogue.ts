import { max } from 'd3-array';
import type { Finding } from '../../errors/finding.js';
import { norm } from '../../math/vector.js';
import { STAGE_TITLES, STAGES, type Results, type Stage } from '../../pipeline/stages.js';
import { pooledGain } from '../../review/explain-evidence.js';
import { outageFindings } from '../../review/explain-outage.js';
import { poorlyKnownCount } from '../../review/explain-ranking.js';
import { physicsFindings } from '../../review/physics.js';
import type { LeverArmResult } from '../../steps/results.js';
import { counted, decimal, figure, metres } from '../../text/wording.js';
import type { Session } from '../state/session.js';

export const stageName = (stage: Stage): string => `${STAGES.indexOf(stage) + 1} ${STAGE_TITLES[stage]}`;

interface StageEntry {
  /** For the start screen. */
  readonly gist: string;
  /** Each fits one row of an 80-column window. */
  readonly purpose: string;
  readonly action: string;
}

export const CATALOGUE: Readonly<Record<Stage, StageEntry>> = {
  leverArms: {
    gist: 'check where the sensors sit',
    purpose: 'Where the sensors sit. Check these figures against your tape measure.',
    action: 'read the calibration file again',
  },
  references: {
    gist: 'find the trajectory that was really flown',
    purpose: 'Fuses IMU and GNSS into the reference trajectory that the later steps rely on.',
    action: 'solve the reference trajectory',
  },
  parameters: {
    gist: 'fit the aerodynamic coefficients to it',
    purpose: 'Fits the aerodynamic coefficients, the delays and the wind to the reference.',
    action: 'estimate the coefficients',
  },
  outages: {
    gist: 'cut GNSS, and see how far the model drifts',
    purpose: 'Cuts GNSS, and tests the model (VDM) against dead reckoning (DR) and an INS.',
    action: 'test a GNSS outage',
  },
  sensitivity: {
    gist: 'learn which coefficients matter',
    purpose: 'Ranks the coefficients by how much an error in each matters.',
    action: 'rank the coefficients',
  },
  export: {
    gist: 'write the platform file and a report',
    purpose: 'Judges the whole calibration, and writes the platform file and its report.',
    action: 'write the platform file and the report',
  },
};

/** A stage's result in brief. */
interface Brief {
  /** In a few cells, for its card. */
  readonly headline?: string;
  readonly findings?: readonly Finding[];
  /** Where the figures are poor although no finding says so. */
  readonly isDoubtful?: boolean;
}

/** A tape does better than this. */
const GUESSED_SIGMA_M = 0.05;

/** The antenna's σ is wide even where it was measured, so that the flight may correct it. */
export const hasGuessedArms = ({ platform: { sensors } }: LeverArmResult): boolean =>
  norm(sensors.gnss.leverArmBodyM) === 0 || Math.max(...sensors.imu.leverArmSigmaM) > GUESSED_SIGMA_M;

const BRIEFS: Readonly<Record<Stage, (results: Results) => Brief | undefined>> = {
  leverArms: ({ leverArms: result }) =>
    result && {
      headline: `antenna at ${decimal(norm(result.platform.sensors.gnss.leverArmBodyM), 2)} m`,
      isDoubtful: hasGuessedArms(result),
      findings: result.findings,
    },
  references: ({ references: result, logFindings = [] }) =>
    result && {
      headline: `fits to ${figure(max(result.flights, ({ gnss }) => gnss.residualHorizontalM) ?? 0, 2)} m`,
      findings: [...logFindings, ...result.findings],
    },
  parameters({ parameters: result }) {
    if (!result) return undefined;
    const { coefficients: all, converged, findings, platform } = result;
    const known = all.filter(({ fixed, status }) => fixed || status === 'identified');
    const headline = `${known.filter(({ fixed }) => !fixed).length} of ${all.length} identified`;
    return {
      headline,
      isDoubtful: !converged || known.length < all.length / 2,
      findings: [...findings, ...physicsFindings(platform)],
    };
  },
  outages({ outages: result }) {
    if (!result?.evidence) return undefined;
    const { headline: pool, requirement } = result.evidence;
    const rival = pooledGain(result.evidence);
    const beside = rival
      ? `, ${rival.key === 'ins' ? 'INS' : 'DR'} ${metres(pool[rival.key]?.medianM ?? NaN)}`
      : '';
    return {
      headline: `VDM ${metres(pool.vdm.medianM)}${beside}`,
      isDoubtful: !rival?.isClear || (requirement && !requirement.met),
      findings: [...result.findings, ...outageFindings(result)],
    };
  },
  sensitivity({ sensitivity: result }) {
    if (!result) return undefined;
    const { navigation = [], forces, moments } = result;
    const [[leader], needy] = [[...navigation, ...forces, ...moments], poorlyKnownCount(result)];
    return {
      headline: needy ? `${counted(needy, 'term')} to improve` : `${leader.name} leads`,
      isDoubtful: needy > 0,
    };
  },
  export: ({ review }) =>
    review && { headline: `checks ${review.passed ? 'passed' : 'failed'}`, findings: review.findings },
};

interface Digest extends Brief, Readonly<Record<'failures' | 'warnings', number>> {
  readonly findings: readonly Finding[];
  readonly status: 'pending' | 'running' | 'done' | 'doubtful' | 'out-of-date' | 'failed';
}

export function digestOf({ snapshot: { state, text }, job, failure }: Session, stage: Stage): Digest {
  const hasResult = stage !== 'export' || text !== undefined;
  const { headline, isDoubtful, findings = [] } = (hasResult && BRIEFS[stage](state.results)) || {};
  const [failures, warnings] = ['failure', 'warning'].map(
    (level) => findings.filter(({ severity }) => severity === level).length,
  );
  const digest = { isDoubtful, findings, failures, warnings };
  if (job?.stage === stage) return { ...digest, status: 'running' };
  if (failure?.stage === stage) return { ...digest, status: 'failed' };
  const { status } = state.stages[stage];
  const quality = failures ? 'failed' : isDoubtful || warnings ? 'doubtful' : 'done';
  return { ...digest, headline, status: status === 'done' ? quality : status };
}
