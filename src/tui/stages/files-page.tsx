import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { FC } from 'react';
import { InputError } from '../../errors/input-error.js';
import { EXPORT_FILES, writeExport, type ExportFormat } from '../../pipeline/exports.js';
import { OUTPUT_FILES } from '../../pipeline/outputs.js';
import { pathWithin, shortPath } from '../base/format.js';
import { bind } from '../base/keys.js';
import { Panel } from '../components/layout.js';
import { Facts, Key, Line, Paragraph, Say } from '../components/text.js';
import type { Page } from '../shell/stage-frame.js';
import { isDone } from '../state/session.js';
import { useSession, type OpenWorkbench } from '../state/use-session.js';

const EXPORTS: readonly (readonly [key: string, format: ExportFormat, title: string])[] = [
  ['A', 'ardupilot', 'ArduPilot parameters'],
  ['P', 'px4', 'PX4 parameters'],
  ['J', 'jsbsim', 'JSBSim aircraft'],
];

const Files: FC = () => {
  const { session } = useSession();
  const report = pathToFileURL(join(session.outDir, OUTPUT_FILES.report)).href;
  const exports = EXPORTS.map(
    ([key, format, title]) =>
      [
        EXPORT_FILES[format],
        <Say>
          <Key>{key}</Key> writes the {title}
        </Say>,
      ] as const,
  );
  return (
    <Panel title="Files" note="in the output folder">
      <Facts
        rows={[
          [OUTPUT_FILES.platform, 'all that navigation needs'],
          [OUTPUT_FILES.report, "the evidence, and the autopilot's values old and new"],
          ...exports,
        ]}
      />
      <Line />
      <Paragraph>Output folder: {shortPath(session.outDir)}</Paragraph>
      <Paragraph>
        {isDone(session, 'export')
          ? `Open the report in a browser: ${report}`
          : 'Enter writes the platform file and the report.'}
      </Paragraph>
    </Panel>
  );
};

/** The report and every export. Its keys serve the whole stage. */
export function filesPage({
  session,
  window,
  show,
}: OpenWorkbench): Required<Pick<Page, 'title' | 'body' | 'keys'>> {
  async function write(key: string): Promise<void> {
    const [, format] = EXPORTS.find(([own]) => own === key) as (typeof EXPORTS)[number];
    const { snapshot, outDir } = session;
    if (!isDone(session, 'export') || snapshot.text === undefined)
      throw new InputError(
        'An export must match the platform file, which is not written yet.',
        'Write that first, with Enter.',
      );
    const [copy] = await writeExport(snapshot.text, format, outDir);
    const path = pathWithin(shortPath(join(outDir, EXPORT_FILES[format])), window.width - 12);
    show({ notice: copy?.message ?? `✓ Wrote ${path}` });
  }
  const help = `Write the ${EXPORTS.map(([key, , title]) => `${title} (${key})`).join(', ')}`;
  const keys = [{ ...bind('A P J', 'export', help, write), shown: 'A P J' }];
  return { title: 'Files', body: <Files />, keys };
}
