import { dirname } from 'node:path';
import type { Finding } from '../../errors/finding.js';
import { OWN } from '../disk/own-output.js';
import { checkTargets, writeOutputs, type Consent } from '../disk/write-outputs.js';
import { placeSchema } from '../format/json-schema.js';
import { filesOfLog } from '../read-log.js';
import type { DraftRequest } from './draft.js';

async function withLogs(
  { logs, ppk = [], columns, prior }: DraftRequest,
  { inputs = [], force }: Consent,
): Promise<Consent> {
  const files = await Promise.all(logs.map((log) => filesOfLog(log, columns)));
  return { inputs: [...inputs, ...files.flat(), ...ppk, prior], force };
}

export async function checkDraftTarget(request: DraftRequest, consent: Consent): Promise<void> {
  await checkTargets([{ path: request.outPath, recognise: OWN.draft }], await withLogs(request, consent));
}

export async function writeDraft(request: DraftRequest, text: string, consent: Consent): Promise<Finding[]> {
  const output = { path: request.outPath, recognise: OWN.draft, content: text };
  const copies = await writeOutputs([output], await withLogs(request, consent));
  await placeSchema('calibration', dirname(request.outPath));
  return copies;
}
