import type { PlatformRecord } from '../../files/format/record.js';
import type { FC, ReactElement } from 'react';
import { InputError } from '../../errors/input-error.js';
import type { Columns3 } from '../../flight/flight.js';
import { groundTrackM } from '../../flight/track.js';
import { DEGREE } from '../../math/vector.js';
import type { Sensors } from '../../model/platform.js';
import { compassFacts, gnssDelayText } from '../../report/tables/result-tables.js';
import type { CompassResult, FlightReference, ReferenceResult } from '../../steps/results.js';
import { decimal, figure, withSigma } from '../../text/wording.js';
import type { Curve } from '../charts/plot.js';
import { PlotPanel } from '../components/charts.js';
import { Column, Panel, Row } from '../components/layout.js';
import { Facts } from '../components/text.js';
import { numberIn, type Field, type FormSpec } from '../state/form.js';
import { bind } from '../base/keys.js';
import { StageFrame, type Page } from '../shell/stage-frame.js';
import { useSession, type OpenWorkbench } from '../state/use-session.js';
import { axisCurves, SpanPreview } from '../panels/flight-charts.js';

const sourceOf = ({ gnss }: FlightReference): string => (gnss.source === 'ppk' ? 'PPK' : 'on-board GNSS');

const GroundTrack: FC<FlightReference> = ({ track, name }) => {
  const { x, y } = groundTrackM(track);
  const curves: Curve[] = [
    { x: [0], y: [0], tone: 'good', mark: 'S', label: 'start' },
    { x, y, tone: 'accent' },
    { x: x.slice(-1), y: y.slice(-1), tone: 'warning', mark: 'E', label: 'end' },
  ];
  return <PlotPanel title="Ground track" note={`flight: ${name}`} kind="map" curves={curves} />;
};

const GnssQuality: FC<{ readonly flight: FlightReference; readonly size: number } & Sensors['gnss']> = ({
  flight,
  size,
  leverArmBodyM,
  leverArmSigmaM,
}) => {
  const { gnss, baro } = flight;
  const { provenance } = useSession().results;
  const latencyS = (provenance as PlatformRecord['provenance'])?.autopilot?.gnssLatencyS;
  const rows = [
    ['source', `${sourceOf(flight)}, ${figure(gnss.rateHz, 2)} Hz`],
    ['fixes', `${gnss.fixes}, ${gnss.rejectedS.length} rejected`],
    ['longest gap', `${figure(gnss.longestGapS, 2)} s`],
    ['horizontal', `${figure(gnss.residualHorizontalM, 2)} m residual`],
    ['vertical', `${figure(gnss.residualVerticalM, 2)} m residual`],
    ['delay', `${gnssDelayText(gnss, latencyS)} ms`],
    ...leverArmBodyM.map(
      (value, i) => [`antenna ${'xyz'[i]}`, `${withSigma({ value, sigma: leverArmSigmaM[i] })} m`] as const,
    ),
    ['baro bias', baro ? `${withSigma(baro.biasM)} m` : 'no barometer'],
    ...(baro ? [['baro scale', withSigma(baro.scale)] as const] : []),
  ] as const;
  return (
    <Panel title="GNSS quality" size={size}>
      <Facts rows={rows} />
    </Panel>
  );
};

const CompassFit: FC<{ readonly compass: CompassResult; readonly mag: Sensors['mag'] }> = ({
  compass,
  mag,
}) => {
  const [logged, calibrated] = [compass.loggedErrorRad, compass.errorRad].map((all) =>
    all.map((rad) => rad / DEGREE),
  );
  const curves: Curve[] = [
    { x: compass.timeS, y: logged, tone: 'second', stroke: 'points', label: 'as logged' },
    { x: compass.timeS, y: calibrated, tone: 'accent', label: 'calibrated' },
  ];
  return (
    <Row>
      <PlotPanel
        title="Compass"
        note={`flight: ${compass.flight}`}
        yTitle="error of heading (°)"
        curves={curves}
      />
      <Panel title="Its calibration" size={38}>
        <Facts rows={compassFacts(compass, mag)} />
      </Panel>
    </Row>
  );
};

function pagesOf(
  flight: FlightReference,
  { compass, platform: { sensors } }: ReferenceResult,
  isRoomy: boolean,
): Page[] {
  const { track, history, name, windowS } = flight;
  const chart = (title: string, yTitle: string, columns: Columns3, factor = 1): ReactElement => (
    <PlotPanel
      title={title}
      yTitle={yTitle}
      note={`flight: ${name}`}
      curves={axisCurves(history.timeS, columns, factor)}
    />
  );
  const accelerometer = chart('Accelerometer bias', 'bias (m/s²)', history.accelerometerBiasMps2);
  const gyro = chart('Gyro bias', 'bias (°/s)', history.gyroBiasRadps, 1 / DEGREE);
  const antenna = chart('GNSS lever-arm', 'from the centre of mass (m)', history.gnssLeverArmBodyM);
  const height: Curve = { x: track.timeS, y: track.heightM, tone: 'accent' };
  const note = `window ${windowS.map((timeS) => decimal(timeS, 0)).join(' to ')} s`;
  const overview = (
    <>
      <Row flexGrow={2}>
        <GroundTrack {...flight} />
        <Column>
          <PlotPanel title="Altitude" note={note} yTitle="above the ellipsoid (m)" curves={[height]} />
          {isRoomy && <GnssQuality flight={flight} size={13} {...sensors.gnss} />}
        </Column>
      </Row>
      {isRoomy && (
        <Row>
          {accelerometer}
          {gyro}
          {antenna}
        </Row>
      )}
    </>
  );
  const gnss = (
    <Row>
      <Column>
        {antenna}
        {isRoomy && chart('Its uncertainty', 'σ (m)', history.gnssLeverArmSigmaM)}
      </Column>
      <GnssQuality flight={flight} size={38} {...sensors.gnss} />
    </Row>
  );
  return [
    { title: 'Track', body: overview },
    {
      title: 'IMU errors',
      body: (
        <Row flexDirection={isRoomy ? 'column' : 'row'}>
          {accelerometer}
          {gyro}
        </Row>
      ),
    },
    { title: 'GNSS', body: gnss },
    ...(compass ? [{ title: 'Compass', body: <CompassFit compass={compass} mag={sensors.mag} /> }] : []),
  ];
}

function windowForm(context: OpenWorkbench, index: number, reference: FlightReference | undefined): FormSpec {
  const { name, windowS } = context.flights[index];
  const [firstS, lastS] = reference
    ? [Math.floor(reference.logSpanS[0]), Math.ceil(reference.logSpanS[1])]
    : [-1e10, 1e10];
  const fields = ['Start', 'End'].map((label, end): Field => ({
    label,
    unit: 's',
    text: String(windowS?.[end] ?? (reference ? [Math.ceil, Math.floor][end](reference.windowS[end]) : '')),
    whenEmpty: 'detect',
    number: { min: firstS, max: lastS, step: 5 },
    help: "In the log's own time. Clear both to have the airborne part detected.",
  }));
  return {
    title: `Window of the flight "${name}"`,
    fields,
    preview: (texts) => {
      if (!reference) return null;
      const [startS, endS] = texts.map((text, end) => (text ? numberIn(text) : reference.windowS[end]));
      return <SpanPreview track={reference.track} wholeS={reference.logSpanS} partS={[startS, endS]} />;
    },
    submit: (texts) => {
      const [startS, endS] = texts.map(numberIn);
      const isDetected = texts.every((text) => text === '');
      if (!isDetected && !(endS > startS))
        throw new InputError('The end must come after the start.', 'Give both times, or clear both.');
      return context.edit(`Window of "${name}"`, [
        [['flights', index, 'window_s'], isDetected ? undefined : [startS, endS]],
      ]);
    },
  };
}

export const ReferenceStage: FC = () => {
  const workbench = useSession();
  const {
    results: { references: result },
    flights,
    isRoomy,
    openForm,
  } = workbench;
  const [chosen, flightKeys] = workbench.chosen('reference flight', flights);
  const flight = result?.flights.find(({ name }) => name === chosen.name);
  const choose = (): void => openForm(windowForm(workbench, flights.indexOf(chosen), flight));
  const keys = [bind('w', 'window', 'Choose the part of this flight that is used', choose), ...flightKeys];
  if (!result || !flight) return <StageFrame keys={keys} />;
  const { gnss, windowS } = flight;
  const summary = `Over ${decimal(windowS[1] - windowS[0], 0)} s of "${flight.name}", the trajectory fits ${sourceOf(flight)} to ${figure(gnss.residualHorizontalM, 2)} m; ${gnss.rejectedS.length} of ${gnss.fixes} fixes rejected.`;
  return <StageFrame summary={summary} pages={pagesOf(flight, result, isRoomy)} keys={keys} />;
};
