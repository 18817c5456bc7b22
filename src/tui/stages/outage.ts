import { InputError } from '../../errors/input-error.js';
import { GAP_COLUMNS } from '../../report/tables/result-tables.js';
import { comparison, outageDurationS, outageFindings } from '../../review/explain-outage.js';
import {
  headlineFlight,
  type FlightOutage,
  type FlightReference,
  type OutageRun,
} from '../../steps/results.js';
import { decimal, figure, metres } from '../../text/wording.js';
import { plot, type Curve } from '../charts/plot.js';
import { numberIn, type FormSpec } from '../forms/form.js';
import { beside, bounded, panel, scrolled, stacked } from '../text/layout.js';
import type { View } from '../text/line.js';
import { facts, table } from '../text/table.js';
import type { Tone } from '../text/theme.js';
import { windPlot } from './axis-curves.js';
import { spanPreview } from './span-preview.js';
import { chosenFlight, type Page, type StageContext, type StageScreen } from './stage.js';
import { budgetView, filterPage, fitPage, sweepTable } from './validation.js';

const elapsedS = ({ timeS, outageS }: FlightOutage): Float64Array => timeS.map((atS) => atS - outageS[0]);

function errorPlot(flight: FlightOutage, before: FlightOutage | undefined): View {
  const x = elapsedS(flight);
  const curves = (name: string, run: OutageRun, tone: Tone): Curve[] => [
    { x, y: run.sigmaM, tone, stroke: 'dashed', label: `${name} σ` },
    { x, y: run.errorM, tone, label: `${name} ${metres(run.errorM[run.errorM.length - 1])}` },
  ];
  const earlier: Curve[] = before
    ? [{ x: elapsedS(before), y: before.vdm.errorM, tone: 'faint', label: 'VDM before' }]
    : [];
  return plot({
    kind: 'log',
    xTitle: 'time without GNSS (s)',
    yTitle: 'position error (m, log scale); dotted: predicted σ',
    curves: [
      ...earlier,
      ...curves('INS', flight.ins, 'second'),
      ...curves('DR', flight.deadReckoning, 'warning').slice(1),
      ...curves('VDM', flight.vdm, 'accent'),
    ],
  });
}

const trackPlot = ({ referenceEastM, referenceNorthM, vdm, deadReckoning, ins }: FlightOutage): View =>
  plot({
    kind: 'map',
    xTitle: 'east (m)',
    yTitle: 'north (m)',
    curves: [
      { x: [0], y: [0], tone: 'good', mark: 'S', label: 'start' },
      { x: referenceEastM, y: referenceNorthM, tone: 'plain', mark: 'R', label: 'reference' },
      { x: ins.eastM, y: ins.northM, tone: 'second', stroke: 'dashed', mark: 'I', label: 'INS' },
      {
        x: deadReckoning.eastM,
        y: deadReckoning.northM,
        tone: 'warning',
        stroke: 'dashed',
        mark: 'D',
        label: 'DR',
      },
      { x: vdm.eastM, y: vdm.northM, tone: 'accent', mark: 'V', label: 'VDM' },
    ],
  });

function independence({ usedToCalibrate, outageUsedToCalibrate }: FlightOutage): string {
  if (outageUsedToCalibrate) return 'These data also calibrated, which flatters.';
  return usedToCalibrate ? 'Its other part was used to calibrate.' : 'It was not used to calibrate.';
}

function pagesOf(flight: FlightOutage, context: StageContext): Page[] {
  const { vdm, deadReckoning, ins, outageS } = flight;
  const gaps = context.results.outages?.gaps ?? [];
  const onGap = context.cursor('gap');
  const before =
    context.current.outages && context.previous.outages?.flights.find(({ name }) => name === flight.name);
  const note = `flight: ${flight.name}, ${outageS.map((timeS) => decimal(timeS, 0)).join(' to ')} s`;
  const onBudget = context.cursor('budget');
  const errors = panel('Error without GNSS', errorPlot(flight, before), note);
  const tracks = panel('Tracks through the outage', trackPlot(flight), note);
  const sweep = panel('Outages all along the flight', sweepTable(flight), 'largest error of each outage');
  const budget = panel(
    "Where the VDM's error comes from",
    scrolled(budgetView(flight), onBudget),
    "horizontal, at the outage's end",
  );
  const wind = panel('Wind', windPlot(flight.wind, outageS), `outage between the lines; ${note}`);
  const figures = facts(
    (
      [
        ['VDM', vdm],
        ['DR', deadReckoning],
        ['INS', ins],
      ] as const
    ).map(([name, run]) => [
      name,
      `${metres(run.maxErrorM)}, horizontally ${metres(run.maxHorizontalErrorM)}; predicted σ ${metres(run.maxSigmaM)}`,
    ]),
  );
  return [
    {
      title: 'Error',
      view: context.roomy
        ? stacked(beside(errors, tracks), [
            beside(stacked([panel('Largest error', figures), 5], sweep), budget),
            12,
          ])
        : errors,
    },
    { title: 'Tracks', view: tracks },
    {
      title: 'Sweep',
      arrows: [onBudget, 'scroll'],
      view: stacked(
        [sweep, Math.max(1, flight.sweep.length) + 3],
        context.roomy ? stacked([budget, 11], wind) : budget,
      ),
    },
    { title: 'Wind', view: wind },
    fitPage(flight, context),
    filterPage(flight, context),
    ...(gaps.length > 0
      ? [
          {
            title: 'Gaps',
            arrows: [onGap, 'select'],
            view: panel(
              'Real gaps in GNSS',
              table(GAP_COLUMNS, gaps, bounded(onGap, gaps.length - 1)),
              'error when the fixes came back',
            ),
          } satisfies Page,
        ]
      : []),
  ];
}

function outageForm(reference: FlightReference, { calibration, results, edit }: StageContext): FormSpec {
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
      return spanPreview(reference, reference.windowS, [untilS - lengthS, untilS]);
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

export function outageScreen(context: StageContext): StageScreen {
  const result = context.results.outages;
  const headline = headlineFlight(result);
  const flights = headline ? [headline, ...(result?.flights ?? []).filter((each) => each !== headline)] : [];
  const [flight, flightKeys] = chosenFlight<FlightOutage | undefined>(
    context.cursor('outage flight'),
    flights,
  );
  const references = context.results.references?.flights ?? [];
  const reference = references.find(({ name }) => name === flight?.name) ?? references.at(-1);
  const move = reference && {
    keys: ['o'],
    hint: 'outage',
    help: 'Move or resize the outage',
    run: () => context.openForm(outageForm(reference, context)),
  };
  const bindings = [...(move ? [move] : []), ...flightKeys];
  if (!result) return { bindings };
  if (!flight || !headline)
    return {
      summary: 'No flight is long enough for this outage.',
      isDoubtful: true,
      findings: result.findings,
      bindings,
    };
  const { rival, gain, isClear } = comparison(flight);
  const verdict = isClear
    ? `usually ${figure(gain, 2)} times better than ${rival.name}`
    : `no clear gain over ${rival.name}`;
  const { key } = comparison(headline).rival;
  return {
    summary:
      `VDM ${metres(flight.vdm.maxErrorM)}, DR ${metres(flight.deadReckoning.maxErrorM)}, INS ${metres(flight.ins.maxErrorM)} ` +
      `at worst in ${outageDurationS(flight)} s of "${flight.name}": ${verdict}. ${independence(flight)}`,
    headline: `VDM ${metres(headline.vdm.maxErrorM)}, ${key === 'ins' ? 'INS' : 'DR'} ${metres(headline[key].maxErrorM)}`,
    isDoubtful: !isClear,
    findings: [...result.findings, ...result.flights.flatMap(outageFindings)],
    pages: pagesOf(flight, context),
    bindings,
  };
}
