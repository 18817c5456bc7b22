import { DEMO_CALIBRATION_PATH, PROGRAM_VERSION } from '../../files/program.js';
import { STAGES } from '../../pipeline/stages.js';
import { typedPath } from '../forms/complete-path.js';
import { cursorBindings, type Screen, type Shell } from '../shell/shell.js';
import { stageName } from '../shell/stage-bar.js';
import { CATALOGUE } from '../stages/catalogue.js';
import { pathWithin, shortPath } from '../text/format.js';
import {
  beside,
  blank,
  bounded,
  centred,
  excerpt,
  newCursor,
  panel,
  stacked,
  type Cursor,
} from '../text/layout.js';
import { faint, fitted, retoned, toned, type Line, type View } from '../text/line.js';
import { facts } from '../text/table.js';
import { nearbyCalibrations } from './nearby.js';
import { newAirframeForm } from './new-airframe.js';

interface Choice {
  readonly label: (width: number) => Line;
  readonly action: string;
  readonly run: () => void | Promise<void>;
}

const WIDEST = 100;

/** Offers the demo, a new airframe, and the calibration files nearby. */
export class StartScreen {
  private readonly cursor: Cursor = newCursor();
  private nearby?: readonly string[];

  constructor(private readonly shell: Shell) {}

  screen(): Screen {
    const choices = this.choices();
    const selected = bounded(this.cursor, choices.length - 1);
    const menu: View = (size) =>
      excerpt(
        choices.map(({ label }, index) =>
          index === selected
            ? retoned(fitted(['› ', ...label(size.width - 4)], size.width - 2), 'selected')
            : ['  ', ...label(size.width - 4)],
        ),
        selected - Math.floor(size.height / 2),
        size,
      );
    const welcome = centred([
      [toned('key', 'From flight logs to an aerodynamic model that navigates without GNSS')],
      [faint('for small fixed-wing UAVs')],
    ]);
    const stages = facts(STAGES.map((stage) => [toned('accent', stageName(stage)), CATALOGUE[stage].gist]));
    const body: View = (size) => {
      const menuHeight = Math.min(choices.length + 2, size.height - 12);
      const column = stacked(
        blank,
        [welcome, 3],
        [panel('Start', menu), menuHeight],
        [panel('The six stages', stages), 8],
        blank,
      );
      return beside(blank, [column, Math.min(size.width, WIDEST)], blank)(size);
    };
    const { action, run } = choices[selected];
    return {
      title: [faint(PROGRAM_VERSION)],
      top: [],
      body,
      prompt: ['Next: ', toned('key', 'Enter'), ` to ${action}`],
      bindings: [
        ...cursorBindings(this.cursor, 'select', 8),
        { keys: ['Enter'], hint: 'open', help: 'Take the selected choice', run },
      ],
    };
  }

  private choices(): Choice[] {
    const { shell } = this;
    const entry = (title: string, meaning: string) => (): Line => [title.padEnd(16), faint(meaning)];
    const openByPath = (): void =>
      shell.openForm({
        title: 'Open a calibration file',
        fields: [
          { label: 'File', text: '', isPath: true, help: 'A YAML file with an airframe and its flights.' },
        ],
        submit: ([text]) => shell.openFile(typedPath(text)),
      });
    this.nearby ??= nearbyCalibrations('.');
    return [
      {
        label: entry('Try the demo', 'two simulated flights; needs no files'),
        action: 'open the demo',
        run: () => shell.openFile(DEMO_CALIBRATION_PATH),
      },
      {
        label: entry('New airframe', 'from a PX4, ArduPilot or CSV log, with mass and size'),
        action: 'describe your aircraft',
        run: () => shell.openForm(newAirframeForm(shell)),
      },
      {
        label: entry('Open a file', 'a calibration file, by its path'),
        action: 'type a path',
        run: openByPath,
      },
      ...this.nearby.map((path): Choice => ({
        label: (width) => ['Open ', pathWithin(shortPath(path), width - 5)],
        action: 'open this calibration file',
        run: () => shell.openFile(path),
      })),
    ];
  }
}
