import { inSnakeCase } from '../../files/result-json.js';
import type { Analysis, Derivative, Doubt, Figure } from '../../handling/result.js';
import {
  behaviourOf,
  DOUBT_WORDS,
  figureText,
  levelText,
  marginText,
  modesOf,
  speedText,
  stabilityText,
  type FigureText,
} from '../../handling/words.js';
import { DEGREE } from '../../math/vector.js';
import { CONTROLS } from '../../model/terms.js';
import { textTable, type TextColumn } from '../../text/text-table.js';
import { decimal, figure, listed } from '../../text/wording.js';

// The analysis in words and tables, for the command, the report and the workbench alike.

/** With C and D that give the states as outputs, so that `ss(A, B, C, D)` takes it as it is. */
export function analysisJson({ linearModel, ...analysis }: Analysis): unknown {
  const { A, B, ...named } = linearModel;
  const [C, D] = [A.map((row, i) => row.map((_, j) => Number(i === j))), B.map((row) => row.map(() => 0))];
  return {
    version: 1,
    ...(inSnakeCase(analysis) as object),
    linear_model: { ...(inSnakeCase(named) as object), A, B, C, D },
  };
}

export function conditionText({
  airspeedMps,
  airDensityKgpm3,
  massKg,
  trim,
  flownAirspeedsMps: flown,
  outsideEnvelope,
}: Analysis): string {
  return [
    `${trim.sinkMps ? 'Gliding' : 'Level flight'} at ${decimal(airspeedMps, 1)} m/s true, ${figure(massKg)} kg and ${decimal(airDensityKgpm3, 3)} kg/m³.`,
    ...(flown ? [`The flights cover ${decimal(flown[0], 1)} to ${decimal(flown[1], 1)} m/s.`] : []),
    ...(outsideEnvelope.length > 0 ? [`Not flown: this ${listed(outsideEnvelope)}.`] : []),
  ].join(' ');
}

export interface FigureTable {
  readonly title: string;
  readonly rows: readonly FigureText[];
  readonly note: string;
}

const optional = (label: string, given: Figure | undefined, unit?: string, scale?: number): FigureText[] =>
  given ? [figureText(label, given, unit, scale)] : [];

export function balanceTable(analysis: Analysis): FigureTable {
  const { trim, neutralPointAftM, forwardLimitM } = analysis;
  return {
    title: 'Balance and trim',
    rows: [
      marginText(analysis),
      figureText('Neutral point, aft', neutralPointAftM, ' mm', 1000),
      ...optional('Forward limit, ahead', forwardLimitM, ' mm', 1000),
      figureText('Angle of attack', trim.alphaRad, '°', 1 / DEGREE),
      ...CONTROLS.flatMap((name) => optional(name[0].toUpperCase() + name.slice(1), trim[name], '%', 100)),
      ...optional('Propeller', trim.propellerRadps, ' rpm', 30 / Math.PI),
      ...optional('Sink', trim.sinkMps, ' m/s'),
    ],
    note: 'Distances are from the centre of mass as loaded. It is stable anywhere ahead of the neutral point; at the forward limit the slowest airspeed flown takes full elevator. Surfaces are in per cent of their throw, positive for nose up and to the right.',
  };
}

export function performanceTable(analysis: Analysis): FigureTable {
  const { bestGlide, motorOffGlide, leastSink, power } = analysis;
  const at = (label: string, given?: Figure, speed?: Figure, unit?: string): FigureText[] =>
    given && speed ? [figureText(label, given, unit), speedText(`${label}, at`, speed, analysis)] : [];
  const notes = [
    !bestGlide && 'The model has no glide with positive drag at the airspeeds flown.',
    analysis.trim.propellerRadps &&
      'Best glide, least sink and the polar are for a propeller that neither pushes nor brakes.',
    power?.source === 'battery' &&
      "Power and energy are the battery's, as its sensor logged them, in still air.",
    power?.source === 'thrust' &&
      'Without a fit of the logged current, power and energy count only drag times airspeed. The battery must give two to three times that.',
  ];
  return {
    title: 'Performance',
    rows: [
      ...optional('Power, this speed', power?.cruise.powerW, ' W'),
      ...optional('Energy, this speed', power?.cruise.energyWhPerKm, ' Wh/km'),
      ...at('Best glide', bestGlide?.ratio, bestGlide?.airspeedMps, ':1'),
      ...at('Glide, motor off', motorOffGlide?.ratio, motorOffGlide?.airspeedMps, ':1'),
      ...at('Least sink', leastSink?.sinkMps, leastSink?.airspeedMps, ' m/s'),
      ...at('Best range', power?.bestRange.energyWhPerKm, power?.bestRange.airspeedMps, ' Wh/km'),
      ...at('Best endurance', power?.bestEndurance.powerW, power?.bestEndurance.airspeedMps, ' W'),
    ],
    note: notes.filter(Boolean).join(' '),
  };
}

export interface ModeRow extends FigureText {
  /** Only in a mode's first row. */
  readonly mode?: ReturnType<typeof modesOf>[number];
}

export const modeRows = (analysis: Analysis): ModeRow[] =>
  modesOf(analysis).flatMap((mode): ModeRow[] =>
    'rootPerS' in mode
      ? [{ mode, ...figureText('root', mode.rootPerS, ' /s') }]
      : [
          { mode, ...figureText('frequency', mode.frequencyRadps, ' rad/s') },
          figureText('damping', mode.damping),
        ],
  );

export const MODES_NOTE =
  'Surfaces and propeller speed are held. Levels are those of MIL-F-8785C for a small piloted aircraft in cruise: 1 is good, 2 adequate and 3 controllable.';

const VALUE_COLUMNS: readonly TextColumn<FigureText>[] = [
  { title: 'value', cell: ({ value }) => value },
  { title: '95% interval', cell: ({ interval }) => interval },
];
const DOUBT_COLUMN: TextColumn<FigureText> = { title: '', cell: ({ doubts }) => doubts, warns: () => true };

export const FIGURE_COLUMNS: readonly TextColumn<FigureText>[] = [
  { title: '', cell: ({ label }) => label },
  ...VALUE_COLUMNS,
  DOUBT_COLUMN,
];

export const MODE_COLUMNS: readonly TextColumn<ModeRow>[] = [
  { title: 'mode', cell: ({ mode }) => mode?.name ?? '' },
  {
    title: 'level',
    cell: ({ mode }) => (mode ? levelText(mode) : ''),
    warns: ({ mode }) => (mode?.level ?? 1) > 2,
  },
  { title: '', cell: ({ label }) => label },
  ...VALUE_COLUMNS,
  { title: 'behaviour', cell: ({ mode }) => (mode ? behaviourOf(mode.poles[0]) : ''), optional: true },
  DOUBT_COLUMN,
];

export type DerivativeRow = FigureText & Pick<Derivative, 'unit' | 'usual'> & { readonly isUnusual: boolean };

export const derivativeRows = ({ derivatives }: Analysis): DerivativeRow[] =>
  derivatives.map(({ name, unit, usual, ...each }) => ({
    ...figureText(name, each),
    unit,
    usual,
    isUnusual: each.interval[1] < usual[0] || each.interval[0] > usual[1],
  }));

export const DERIVATIVE_COLUMNS: readonly TextColumn<DerivativeRow>[] = [
  { title: '', cell: ({ label }) => label },
  ...VALUE_COLUMNS,
  { title: 'unit', cell: ({ unit }) => unit },
  {
    title: 'usual',
    cell: ({ usual: [low, high], isUnusual }) =>
      `${figure(low, 2)} to ${figure(high, 2)}${isUnusual ? ' !' : ''}`,
    warns: ({ isUnusual }) => isUnusual,
  },
  DOUBT_COLUMN,
];

export const DERIVATIVES_NOTE =
  "Moments are about the centre of mass as loaded, and rates are dimensionless. Positive is elevator and flap down, rudder left, and aileron for a roll to the right. With a surface's throw_deg in the calibration file, its derivatives are per radian. ! marks one outside the usual range.";

/** What each mark in the tables means. */
export function doubtLegend(analysis: Analysis): string[] {
  const rows = [
    balanceTable(analysis).rows,
    modeRows(analysis),
    performanceTable(analysis).rows,
    derivativeRows(analysis),
  ].flat();
  return (Object.keys(DOUBT_WORDS) as Doubt[])
    .map((doubt) => DOUBT_WORDS[doubt])
    .filter(([mark]) => rows.some(({ doubts }) => doubts.includes(mark)))
    .map(([mark, meaning]) => `"${mark}": ${meaning}.`);
}

/** For a terminal: without optional columns, and with the title in place of the first column's. */
export function tableText<Row>(title: string, rows: readonly Row[], all: readonly TextColumn<Row>[]): string {
  const columns = all.filter(({ optional }) => !optional);
  return textTable([
    [title, ...columns.slice(1).map((column) => column.title)],
    ...rows.map((row) => columns.map(({ cell }) => cell(row))),
  ]);
}

/** `prose` may break a paragraph into lines. */
export function analysisText(analysis: Analysis, prose: (paragraph: string) => string): string {
  const figures = ({ title, rows, note }: FigureTable): string =>
    `${tableText(title, rows, FIGURE_COLUMNS)}\n${prose(note)}`.trimEnd();
  return [
    prose(`${analysis.name}. ${conditionText(analysis)}\n${stabilityText(analysis)}`),
    figures(balanceTable(analysis)),
    `${tableText('Modes', modeRows(analysis), MODE_COLUMNS)}\n${prose(MODES_NOTE)}`,
    figures(performanceTable(analysis)),
    `${tableText('Derivatives', derivativeRows(analysis), DERIVATIVE_COLUMNS)}\n${prose(DERIVATIVES_NOTE)}`,
    prose(
      [...doubtLegend(analysis), '--json adds the polar, the power curve and the linear model.'].join('\n'),
    ),
  ].join('\n\n');
}
