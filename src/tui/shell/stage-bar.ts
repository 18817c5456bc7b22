import { STAGE_TITLES, STAGES, type Stage } from '../../pipeline/stages.js';
import { bar } from '../charts/bars.js';
import type { Job } from '../state/session.js';
import { duration } from '../text/format.js';
import { beside, drawn, panel } from '../text/layout.js';
import {
  faint,
  fitted,
  spread,
  strong,
  toned,
  type Block,
  type Line,
  type Piece,
  type View,
} from '../text/line.js';

export interface StageBadge {
  readonly status: 'pending' | 'running' | 'done' | 'doubtful' | 'out-of-date' | 'failed';
  readonly headline?: string;
}

const SPINNER = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
export const TICK_MS = 250;

export const spinner = (): string => SPINNER[Math.floor(performance.now() / TICK_MS) % SPINNER.length];

const statusOf = ({ status }: StageBadge): Piece =>
  ({
    pending: faint('· pending'),
    running: toned('accent', `${spinner()} running`),
    done: toned('good', '✓ done'),
    doubtful: toned('warning', '! done'),
    'out-of-date': toned('warning', 'out of date'),
    failed: toned('bad', '✗ failed'),
  })[status];

export const stageName = (stage: Stage): string => `${STAGES.indexOf(stage) + 1} ${STAGE_TITLES[stage]}`;

/** Each holds its title or "out of date"; together they fill 80 cells, the narrowest window. */
const NARROW_WIDTHS = [14, 13, 14, 12, 15, 12];

/** All six stages: cards in a large window, else two rows. */
export function stageBar(
  badges: Record<Stage, StageBadge>,
  selected: Stage,
  width: number,
  roomy: boolean,
): Block {
  if (roomy) {
    const cards = STAGES.map((stage) => {
      const view: View = () => [[statusOf(badges[stage])], [faint(badges[stage].headline ?? '')]];
      return panel(stageName(stage), view, '', stage === selected);
    });
    return drawn(beside(...cards), { width, height: 4 });
  }
  const spare = Math.floor((width - 80) / STAGES.length);
  const cell = (text: Piece, index: number): Line => fitted([text], NARROW_WIDTHS[index] + spare);
  const name = (stage: Stage): string => stageName(stage).replace('VDM p', 'P');
  return [
    STAGES.flatMap((stage, index) =>
      cell(toned(stage === selected ? 'selected' : 'strong', ` ${name(stage)} `), index),
    ),
    STAGES.flatMap((stage, index) => {
      const { tone, text } = statusOf(badges[stage]);
      return cell(toned(tone, ` ${text}`), index);
    }),
  ];
}

/** What the running stage has done so far. */
export const activityLog =
  ({ activities }: Job): View =>
  ({ height }) =>
    [
      ...activities.slice(0, -1).map((activity) => [toned('good', '✓ '), faint(activity)]),
      [toned('accent', `${spinner()} `), activities.at(-1) ?? 'starting'],
    ].slice(-height);

export function progressLine(job: Job, width: number): Line {
  const leftS = ((job.endsMs ?? 0) - performance.now()) / 1000;
  const barWidth = Math.floor(width / 4);
  return spread(
    [
      toned('accent', `${spinner()} `),
      strong(STAGE_TITLES[job.stage]),
      `: ${job.activities.at(-1) ?? 'starting'}`,
    ],
    [
      ' ',
      ...bar(job.share, barWidth, 'accent', '·'),
      ...fitted([`${Math.floor(100 * job.share)}%`], 5, 'right'),
      ...fitted([faint(leftS > 0 ? `${duration(leftS)} left` : '')], 12, 'right'),
    ],
    width,
  );
}
