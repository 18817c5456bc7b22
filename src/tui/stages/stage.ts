import type { Finding } from '../../errors/finding.js';
import type { FlightInput } from '../../flight/flight.js';
import type { Calibration } from '../../model/calibration.js';
import type { Results } from '../../pipeline/stages.js';
import type { Form, FormSpec } from '../forms/form.js';
import type { Binding } from '../forms/keys.js';
import type { ExportState } from '../state/session.js';
import type { Change } from '../state/working-file.js';
import type { Cursor } from '../text/layout.js';
import type { View } from '../text/line.js';

/** What a stage may read and do. */
export interface StageContext {
  readonly calibration: Calibration;
  readonly flights: readonly Omit<FlightInput, 'flight'>[];
  /** The latest of each stage, which may be out of date. */
  readonly results: Results;
  /** Those of steps 3 and 4, where they are up to date. */
  readonly current: Results;
  /** Those that were up to date before the last edit. */
  readonly previous: Results;
  readonly exports: ExportState;
  /** Whether the window has room for several panels on a page. */
  readonly roomy: boolean;
  readonly form?: Form;
  /** Remembered by name, so pages may share one. */
  readonly cursor: (name: string) => Cursor;
  readonly openForm: (spec: FormSpec) => void;
  readonly edit: (description: string, changes: readonly Change[]) => Promise<void>;
}

export interface Page {
  readonly title: string;
  readonly view: View;
  /** What the up and down keys move, and the word for it. */
  readonly arrows?: readonly [cursor: Cursor, hint: string];
  readonly bindings?: readonly Binding[];
}

/** All that a stage shows. Before it has a result, it may still have keys. */
export interface StageScreen {
  /** The result in a sentence or two, and in a few cells for the list of stages. */
  readonly summary?: string;
  readonly headline?: string;
  /** The summary already says how the checks went. */
  readonly isVerdict?: boolean;
  /** Where the figures are poor although no finding says so. */
  readonly isDoubtful?: boolean;
  readonly findings?: readonly Finding[];
  readonly pages?: readonly Page[];
  readonly bindings?: readonly Binding[];
}

/** The flight that a stage shows, with the key that goes to the next one. */
export function chosenFlight<Flight>(cursor: Cursor, flights: readonly Flight[]): [Flight, Binding[]] {
  const next: Binding = {
    keys: ['n'],
    hint: 'flight',
    help: 'Show the next flight',
    run: () => void cursor.position++,
  };
  return [flights[cursor.position % flights.length], flights.length > 1 ? [next] : []];
}
