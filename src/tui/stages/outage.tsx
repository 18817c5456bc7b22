import type { FC } from 'react';
import { InputError } from '../../errors/input-error.js';
import { GAP_COLUMNS, SWEEP_COLUMNS } from '../../report/tables/result-tables.js';
import { comparison, outageDurationS } from '../../review/explain-outage.js';
import { headlineFlight } from '../../steps/headline.js';
import type { FlightOutage, FlightReference, GapErrors } from '../../steps/results.js';
import { figure, metres } from '../../text/wording.js';
import { Column, Panel, Row } from '../components/layout.js';
import { Table } from '../components/table.js';
import { Facts, Faint } from '../components/text.js';
import { numberIn, type FormSpec } from '../state/form.js';
import { bind } from '../base/keys.js';
import { StageFrame, type Page } from '../shell/stage-frame.js';
import { isDone } from '../state/session.js';
import { useSession, type OpenWorkbench } from '../state/use-session.js';
import { useCursor } from '../state/use-workbench.js';
import { SpanPreview, WindPanel } from '../panels/flight-charts.js';
import {
  BudgetPanel,
  ErrorPanel,
  FilterChecks,
  filtersOf,
  ModelFit,
  noteOf,
  TrackPanel,
} from '../panels/outage-panels.js';

const GapPanel: FC<{ readonly gaps: readonly GapErrors[] }> = ({ gaps }) => (
  <Panel title="Real gaps in GNSS" note="error when the fixes came back">
    <Table columns={GAP_COLUMNS} items={gaps} selected={useCursor('gap', gaps.length)} />
  </Panel>
);

function pagesOf(flight: FlightOutage, { session, results, isRoomy, window }: OpenWorkbench): Page[] {
  const gaps = results.outages?.gaps ?? [];
  const earlier = isDone(session, 'outages') ? session.previous.outages?.flights : undefined;
  const wind = (
    <WindPanel
      wind={flight.wind}
      band={flight.outageS}
      note={`outage between the lines; ${noteOf(flight)}`}
    />
  );
  const sweep = (
    <Panel
      title="Outages all along the flight"
      note="largest error of each outage"
      size={Math.max(1, flight.sweep.length) + 3}
    >
      {flight.sweep.length > 0 ? (
        <Table columns={SWEEP_COLUMNS} items={flight.sweep} />
      ) : (
        <Faint>The flight is too short for a sweep, or the run was a quick one.</Faint>
      )}
    </Panel>
  );
  const largest = filtersOf(flight).map(([name, run]): [string, string] => [
    name,
    `${metres(run.maxErrorM)}, horizontally ${metres(run.maxHorizontalErrorM)}; predicted σ ${metres(run.maxSigmaM)}`,
  ]);
  const overview = (
    <>
      <Row>
        <ErrorPanel {...flight} before={earlier?.find(({ name }) => name === flight.name)} />
        {isRoomy && <TrackPanel {...flight} />}
      </Row>
      {isRoomy && (
        <Row size={12}>
          <Column>
            <Panel title="Largest error">
              <Facts rows={largest.reverse()} />
            </Panel>
            {sweep}
          </Column>
          <BudgetPanel {...flight} width={window.width >> 1} />
        </Row>
      )}
    </>
  );
  const sweepAndBudget = (
    <>
      {sweep}
      <BudgetPanel {...flight} width={window.width} size={isRoomy ? 11 : undefined} />
      {isRoomy && wind}
    </>
  );
  return [
    { title: 'Error', body: overview },
    { title: 'Tracks', body: <TrackPanel {...flight} /> },
    { title: 'Sweep', scrolls: 'budget', body: sweepAndBudget },
    { title: 'Wind', body: wind },
    { title: 'Fit', selects: isRoomy ? undefined : 'fit', body: <ModelFit {...flight} /> },
    { title: 'Filter', selects: 'filter', body: <FilterChecks {...flight} /> },
    ...(gaps.length > 0 ? [{ title: 'Gaps', selects: 'gap', body: <GapPanel gaps={gaps} /> }] : []),
  ];
}

function outageForm(reference: FlightReference, { calibration, results, edit }: OpenWorkbench): FormSpec {
  const [startS, endS] = [Math.ceil(reference.windowS[0]), Math.round(reference.windowS[1])];
  const chosenS = results.outages?.flights.find(({ name }) => name === reference.name)?.outageS[1] ?? endS;
  const { durationS, beforeEndS = endS - Math.round(chosenS) } = calibration.outage;
  return {
    title: `Outage in the flight "${reference.name}"`,
    fields: [
      {
        label: 'Ends at',
        unit: 's',
        text: String(endS - beforeEndS),
        number: { min: startS, max: endS, step: 10 },
        help: 'Moves the outage. In every flight it ends equally long before the end.',
      },
      {
        label: 'Length',
        unit: 's',
        text: String(durationS),
        number: { min: 10, max: Math.max(10, endS - startS), step: 10 },
        help: 'Resizes the outage. Leave the filter a minute or so with GNSS before it.',
      },
    ],
    preview: (texts) => {
      const [untilS, lengthS] = texts.map(numberIn);
      return (
        <SpanPreview track={reference.track} wholeS={reference.windowS} partS={[untilS - lengthS, untilS]} />
      );
    },
    submit: (texts) => {
      const [untilS, lengthS] = texts.map(numberIn);
      if (untilS - lengthS <= startS)
        throw new InputError('The outage would start before the flight.', 'Shorten it, or let it end later.');
      return edit('Outage', [
        [['outage', 'duration_s'], lengthS],
        [['outage', 'before_end_s'], endS - untilS],
      ]);
    },
  };
}

function summaryOf(flight: FlightOutage): string {
  const { rival, gain, isClear } = comparison(flight);
  const errors = filtersOf(flight).map(([name, run]) => `${name} ${metres(run.maxErrorM)}`);
  const verdict = isClear ? `usually ${figure(gain, 2)} times better than` : 'no clear gain over';
  const otherwise = flight.usedToCalibrate
    ? 'Its other part was used to calibrate.'
    : 'It was not used to calibrate.';
  const independence = flight.outageUsedToCalibrate
    ? 'These data also calibrated, which flatters.'
    : otherwise;
  return `${errors.reverse().join(', ')} at worst in ${outageDurationS(flight)} s of "${flight.name}": ${verdict} ${rival.name}. ${independence}`;
}

export const OutageStage: FC = () => {
  const workbench = useSession();
  const { outages, references } = workbench.results;
  const flights = [...new Set([headlineFlight(outages), ...(outages?.flights ?? [])])];
  const [flight, keys] = workbench.chosen('outage flight', flights);
  const reference =
    references?.flights.find(({ name }) => name === flight?.name) ?? references?.flights.at(-1);
  if (reference)
    keys.unshift(
      bind('o', 'outage', 'Move or resize the outage', () =>
        workbench.openForm(outageForm(reference, workbench)),
      ),
    );
  return (
    <StageFrame
      summary={flight && summaryOf(flight)}
      pages={flight && pagesOf(flight, workbench)}
      keys={keys}
    />
  );
};
