import { AIRFRAME_CASES } from './airframe-cases.js';
import { CHECK_CASES } from './check-cases.js';
import { FAULT_CASES } from './fault-cases.js';
import type { FieldCase, Observation } from './judge.js';
import { LINK_CASES } from './link-cases.js';
import { LOG_CASES } from './log-cases.js';
import { MODELLED_CASES } from './modelled-cases.js';
import { REAL_CASES } from './real-cases.js';
import { RIVAL_CASES } from './rival-cases.js';
import type { FieldSession } from './session.js';

export const FIELD_CASES: readonly FieldCase[] = [
  ...REAL_CASES,
  ...MODELLED_CASES,
  ...AIRFRAME_CASES,
  ...RIVAL_CASES,
  ...CHECK_CASES,
  ...LINK_CASES,
  ...FAULT_CASES,
  ...LOG_CASES,
];

const VERDICTS: Readonly<Record<number, string>> = { 0: 'passed', 2: 'refused', 3: 'failed' };

export interface FieldRow extends Pick<Observation, 'coefficients' | 'outage'> {
  readonly name: string;
  readonly verdict: string;
  readonly rightVerdict: string;
  /** What should hold and does not; empty where the case came out right. */
  readonly misses: readonly string[];
  readonly tookS: number;
  readonly output: string;
}

/** A word picks the case of that name, or else all whose names hold it. */
export function pickCases(words: readonly string[]): readonly FieldCase[] {
  if (words.length === 0) return FIELD_CASES;
  const picked = words.flatMap((word) => {
    const exact = FIELD_CASES.filter(({ name }) => name === word);
    const cases = exact.length > 0 ? exact : FIELD_CASES.filter(({ name }) => name.includes(word));
    if (cases.length === 0)
      throw new Error(`No case has "${word}" in its name. See \`npm run field -- --list\`.`);
    return cases;
  });
  return FIELD_CASES.filter((each) => picked.includes(each));
}

export async function runCase(session: FieldSession, { name, right, observe }: FieldCase): Promise<FieldRow> {
  const startMs = performance.now();
  const { exit, checks, coefficients, outage } = await observe(session);
  const cause = /^(error|failure).*/m.exec(exit.stderr)?.[0].slice(0, 240) ?? 'it finds no fault';
  return {
    name,
    verdict: VERDICTS[exit.status] ?? 'crashed',
    rightVerdict: right.map((status) => VERDICTS[status]).join(' or '),
    misses: right.includes(exit.status)
      ? checks.filter(([, holds]) => !holds).map(([claim]) => claim)
      : [cause],
    coefficients,
    outage,
    tookS: (performance.now() - startMs) / 1000,
    output: `${exit.stderr}\n${exit.stdout}`,
  };
}
