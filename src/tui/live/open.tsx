import { render } from 'ink';
import type { ReactElement } from 'react';
import { offsetNedM, type Geodetic } from '../../earth/wgs84.js';
import type { Finding } from '../../errors/finding.js';
import type { Status } from '../../live/status.js';
import { ENTER_SCREEN, LEAVE_SCREEN } from '../base/screen.js';
import { LiveView } from './view.js';

/** A frame costs more than the navigation between two. */
const FRAME_MS = 500;
/** Beyond this, every second point of a trail is dropped, so that memory stays constant. */
const MOST_POINTS = 2000;
const MOST_FINDINGS = 200;

export interface LiveDisplay {
  tell(finding: Finding): void;
  show(status: Status): void;
  /** Gives the findings that were shown, which vanish with the screen. */
  close(): readonly Finding[];
}

/** Shows a live session on the whole terminal. */
export function openLiveView(
  title: string,
  quit: () => void,
  { stdin, stdout }: Pick<NodeJS.Process, 'stdin' | 'stdout'> = process,
): LiveDisplay {
  const trail = (): { x: number[]; y: number[]; name?: string } => ({ x: [], y: [] });
  const [own, reference, findings] = [trail(), trail(), [] as Finding[]];
  let [status, origin, timer]: [Status?, Geodetic?, NodeJS.Timeout?] = [];
  const extend = (path: ReturnType<typeof trail>, position: Geodetic): void => {
    const [north, east] = offsetNedM((origin ??= position), position);
    path.y.push(north);
    if (path.x.push(east) > MOST_POINTS)
      for (const axis of ['x', 'y'] as const) path[axis] = path[axis].filter((_, row) => row % 2 === 0);
  };
  const view = (): ReactElement => (
    <LiveView
      {...{ title, status, own, reference, findings }}
      size={{ width: (stdout.columns || 80) - 1, height: (stdout.rows || 24) - 1 }}
    />
  );
  stdout.write(ENTER_SCREEN);
  const ink = render(view(), { stdin, stdout, exitOnCtrlC: false, patchConsole: false });
  const redraw = (): void => {
    timer ??= setTimeout(() => {
      timer = undefined;
      ink.rerender(view());
    }, FRAME_MS);
  };
  const onKey = (keys: Buffer): unknown => ['q', 'Q', '\x03'].some((key) => keys.includes(key)) && quit();
  if (stdin.isTTY) stdin.setRawMode(true).on('data', onKey);
  stdout.on('resize', redraw);
  const close = (): readonly Finding[] => {
    process.off('exit', close);
    clearTimeout(timer);
    stdout.off('resize', redraw);
    if (stdin.isTTY) stdin.off('data', onKey).setRawMode(false).pause();
    ink.unmount();
    stdout.write(LEAVE_SCREEN);
    return findings;
  };
  process.on('exit', close);
  return {
    tell(finding) {
      if (findings.push(finding) > MOST_FINDINGS) findings.shift();
      redraw();
    },
    show(next) {
      status = next;
      if (next.solution) extend(own, next.solution.position);
      if (next.reference)
        extend(Object.assign(reference, { name: next.reference.name }), next.reference.position);
      redraw();
    },
    close,
  };
}
