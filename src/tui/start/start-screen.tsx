import { useState, type FC } from 'react';
import { DEMO_CALIBRATION_PATH, PROGRAM_VERSION } from '../../files/program.js';
import { STAGES } from '../../pipeline/stages.js';
import { Centred, Column, Panel } from '../components/layout.js';
import { Facts, Faint, Key, Line, Say } from '../components/text.js';
import { pathWithin, shortPath } from '../base/format.js';
import { typedPath } from '../forms/complete-path.js';
import { bind } from '../base/keys.js';
import { Frame, NextPrompt } from '../shell/frame.js';
import { CATALOGUE, stageName } from '../shell/catalogue.js';
import { useCursor, useWorkbench } from '../state/use-workbench.js';
import { nearbyCalibrations } from './nearby.js';
import { newAirframeForm } from './new-airframe.js';

type Choice = readonly [label: string, meaning: string, action: string, run: () => unknown];

const FILE_FIELD = {
  label: 'File',
  text: '',
  isPath: true,
  help: 'A YAML file with an airframe and its flights.',
};

/** Offers the demo, a new airframe, and the calibration files nearby. */
export const StartScreen: FC = () => {
  const workbench = useWorkbench();
  const { window, openFile, openForm, arrows } = workbench;
  const [nearby] = useState(() => nearbyCalibrations('.'));
  const width = Math.min(window.width - 1, 100);
  const openByPath = (): void =>
    openForm({
      title: 'Open a calibration file',
      fields: [FILE_FIELD],
      submit: ([text]) => openFile(typedPath(text)),
    });
  const describe = (): void => openForm(newAirframeForm(workbench));
  const choices: Choice[] = [
    [
      'Try the demo',
      'two simulated flights; needs no files',
      'open the demo',
      () => openFile(DEMO_CALIBRATION_PATH),
    ],
    ['New airframe', 'from a PX4, ArduPilot, INAV or CSV log', 'describe your aircraft', describe],
    ['Open a file', 'a calibration file, by its path', 'type a path', openByPath],
    ...nearby.map((path): Choice => [
      `Open ${pathWithin(shortPath(path), width - 12)}`,
      '',
      'open this calibration file',
      () => openFile(path),
    ]),
  ];
  const selected = useCursor('start', choices.length);
  const rows = Math.min(choices.length, window.height - 18);
  const menu = choices.map(([label, meaning], index) => (
    <Line key={label} tone={index === selected ? 'selected' : 'plain'}>
      {index === selected ? '› ' : '  '}
      {label.padEnd(16)}
      <Say tone={index === selected ? 'plain' : 'faint'}>
        {meaning.padEnd(width - 6 - Math.max(16, label.length))}
      </Say>
    </Line>
  ));
  const [, , action, run] = choices[selected];
  const bindings = [arrows('start', 'select'), bind('Enter', 'open', 'Take the selected choice', run)];
  return (
    <Frame title={<Faint>{PROGRAM_VERSION}</Faint>} prompt={<NextPrompt text={action} />} bindings={bindings}>
      <Column width={width} alignSelf="center" justifyContent="center">
        <Centred size={3}>
          <Key>From flight logs to an aerodynamic model that navigates without GNSS</Key>
          <Faint>for small fixed-wing UAVs</Faint>
        </Centred>
        <Panel
          title="Start"
          size={rows + 2}
          note={rows < choices.length ? `${selected + 1} of ${choices.length}` : ''}
        >
          {menu.slice(Math.max(0, selected + 1 - rows)).slice(0, rows)}
        </Panel>
        <Panel title="The six stages" size={8}>
          <Facts tone="accent" rows={STAGES.map((stage) => [stageName(stage), CATALOGUE[stage].gist])} />
        </Panel>
      </Column>
    </Frame>
  );
};
