import type { FC } from 'react';
import { InputError } from '../../errors/input-error.js';
import { OUTAGE_LIMITS_S } from '../../files/format/calibration.js';
import { GAP_COLUMNS, SWEEP_COLUMNS } from '../../report/tables/result-tables.js';
import { lengthsText, metText } from '../../review/explain-evidence.js';
import { headlineFlight } from '../../steps/headline.js';
import type { Evidence, FlightOutage, FlightReference, GapErrors } from '../../steps/results.js';
import { counted, metres } from '../../text/wording.js';
import { Column, Panel, Row } from '../components/layout.js';
import { Table } from '../components/table.js';
import { Facts, Faint } from '../components/text.js';
import { numberIn, type FormSpec } from '../state/form.js';
import { bind } from '../base/keys.js';
import { StageFrame, type Page } from '../shell/stage-frame.js';
import { isDone } from '../state/session.js';
import { useSession, type OpenWorkbench } from '../state/use-session.js';
import { useCursor } from '../state/use-workbench.js';
import { evidencePages } from './evidence-pages.js';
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
  const { gaps = [], flown = [], evidence } = results.outages ?? {};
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
    ...(evidence ? evidencePages(evidence, flown, isRoomy) : []),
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

function requirementForm({ calibration: { requirement, outage }, edit }: OpenWorkbench): FormSpec {
  const { least, most } = OUTAGE_LIMITS_S;
  return {
    title: 'Requirement',
    fields: [
      {
        label: 'Largest error',
        unit: 'm',
        text: String(requirement?.errorM ?? ''),
        whenEmpty: 'none',
        number: { min: 0.1, max: 1e6 },
        help: 'The largest horizontal error that you accept.',
      },
      {
        label: 'Without GNSS for',
        unit: 's',
        text: String(requirement?.outageS ?? outage.durationS),
        number: { min: least, max: most, step: 10 },
        help: 'The verdict then says met, not met or not shown.',
      },
    ],
    submit: (texts) => {
      const [errorM, outageS] = texts.map(numberIn);
      return edit('Requirement', [
        [['requirement'], errorM ? { error_m: errorM, outage_s: outageS } : undefined],
      ]);
    },
  };
}

function summaryOf({ headline, boundM, requirement }: Evidence): string {
  const { vdm, deadReckoning, outages } = headline;
  const both = ({ medianM, worstM }: typeof vdm): string => `${metres(medianM)}, worst ${metres(worstM)}`;
  return `${requirement ? `Requirement ${metText(requirement)}. ` : ''}Median of ${counted(outages, 'outage')} of ${lengthsText(headline)}: VDM ${both(vdm)}${deadReckoning ? `; DR ${both(deadReckoning)}` : ''}. Within ${metres(boundM)} 19 times in 20.`;
}

export const OutageStage: FC = () => {
  const workbench = useSession();
  const { outages, references } = workbench.results;
  const flights = [...new Set([headlineFlight(outages), ...(outages?.flights ?? [])])];
  const [flight, keys] = workbench.chosen('outage flight', flights);
  const reference =
    references?.flights.find(({ name }) => name === flight?.name) ?? references?.flights.at(-1);
  keys.push(
    bind('r', 'require', 'Set the error that you accept', () =>
      workbench.openForm(requirementForm(workbench)),
    ),
  );
  if (reference)
    keys.unshift(
      bind('o', 'outage', 'Move or resize the outage', () =>
        workbench.openForm(outageForm(reference, workbench)),
      ),
    );
  return (
    <StageFrame
      summary={outages?.evidence && summaryOf(outages.evidence)}
      pages={flight && pagesOf(flight, workbench)}
      keys={keys}
    />
  );
};
