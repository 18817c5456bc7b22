import type { FC } from 'react';
import { significant } from '../../math/rounding.js';
import type { Coefficient } from '../../model/platform.js';
import { textbookName } from '../../model/terms.js';
import { PATH_EXPLANATION } from '../../report/tables/estimate-path.js';
import { MOVED_SIGMAS, type CoefficientEstimate, type ParameterResult } from '../../steps/results.js';
import { counted, withSigma } from '../../text/wording.js';
import { Column, Panel, Row } from '../components/layout.js';
import { figures, Table, type TableColumn } from '../components/table.js';
import { Faint } from '../components/text.js';
import { numberIn } from '../state/form.js';
import { bind, type Binding } from '../base/keys.js';
import { StageFrame, textPage, type Page } from '../shell/stage-frame.js';
import { useSession, type OpenWorkbench } from '../state/use-session.js';
import { useCursor } from '../state/use-workbench.js';
import type { Change } from '../state/working-file.js';
import { COMPARE_PAGE, Comparison, NAME_COLUMNS } from '../panels/changes.js';
import {
  CoefficientTable,
  Correlation,
  EstimateFacts,
  hasMoved,
  ModelTerms,
  PathPlot,
} from '../panels/estimates.js';
import { WindPanel } from '../panels/flight-charts.js';

const PRELIMINARY_COLUMNS: readonly TableColumn<Coefficient>[] = [
  ...NAME_COLUMNS,
  figures('value', withSigma),
];

function fixOrFree(estimate: CoefficientEstimate, { calibration, edit, openForm }: OpenWorkbench): Binding {
  const { name, value } = estimate;
  const [settings, keyPath] = [calibration.coefficients[name], ['coefficients', name]];
  const keyHelp = 'Fix the selected coefficient at a value, or free it';
  if (settings?.fixed) {
    // A value without a σ was there only to be held; as a prior it would count these flights twice.
    const removed = settings.sigma === undefined ? keyPath : [...keyPath, 'fixed'];
    return bind('f', 'free', keyHelp, () => edit(`${name} freed`, [[removed, undefined]]));
  }
  const help = 'The others are then fitted around it. Use our sign, not the textbook one.';
  const field = { label: 'Hold at', text: String(significant(value, 4)), whenEmpty: 'its prior', help };
  const valueOf = (text: string): Change[] => (text ? [[[...keyPath, 'value'], numberIn(text)]] : []);
  return bind('f', 'fix', keyHelp, () =>
    openForm({
      title: `Fix ${name} (${textbookName(name)})`,
      fields: [{ ...field, number: { min: -1000, max: 1000 } }],
      preview: () => <PathPlot {...estimate} />,
      submit: ([text]) => edit(`${name} fixed`, [...valueOf(text), [[...keyPath, 'fixed'], true]]),
    }),
  );
}

function addTerm({ suggestions }: ParameterResult, { calibration, edit }: OpenWorkbench): Binding[] {
  const { name } = suggestions.find((term) => !(term.name in calibration.coefficients)) ?? {};
  if (name === undefined) return [];
  const add = (): Promise<void> => edit(`${name} added`, [[['coefficients', name], {}]]);
  return [bind('+', `add ${name}`, 'Add the best suggested term to the model', add)];
}

function summaryOf({ coefficients: all, converged }: ParameterResult): string {
  const count = (status: string): number =>
    all.filter((row) => (row.fixed ? 'fixed' : row.status) === status).length;
  const ifAny = (status: string, words: string): string =>
    count(status) ? `, ${count(status)} ${words}` : '';
  const moved = all.filter(hasMoved).length;
  return (
    `${count('identified')} of ${counted(all.length, 'coefficient')} identified, ${count('weak')} weak, ` +
    `${count('prior')} left at the prior${ifAny('bound', 'on a bound')}${ifAny('fixed', 'fixed')}.` +
    (converged ? '' : ' The fit had not settled.') +
    (moved ? ` ${moved} moved by over ${MOVED_SIGMAS}σ from the earlier platform.` : '')
  );
}

export const ParameterStage: FC = () => {
  const workbench = useSession();
  const { results, isRoomy } = workbench;
  const result = results.parameters;
  const selected = useCursor(
    'coefficient',
    (workbench.session.job?.preliminary ?? result?.coefficients)?.length ?? 0,
  );
  const preliminary = workbench.session.job?.preliminary;
  if (preliminary) {
    const table = <Table columns={PRELIMINARY_COLUMNS} items={preliminary} selected={selected} />;
    const body = (
      <Panel title="Preliminary estimate" note="the fit is still running">
        {table}
      </Panel>
    );
    return <StageFrame pages={[{ title: '', selects: 'coefficient', body }]} />;
  }
  if (!result) return <StageFrame />;
  const { coefficients } = result;
  const [chosen, selection] = [coefficients[selected], { ...result, selected }];
  const [history, flightKeys] = workbench.chosen('wind flight', result.wind);
  const wind = <WindPanel wind={history} note={`flight: ${history.flight}`} />;
  const path = (
    <Panel title={`${chosen.name} (${textbookName(chosen.name)})`} note={`final ${withSigma(chosen)}`}>
      <PathPlot {...chosen} />
    </Panel>
  );
  const overview = (
    <Row>
      <Panel
        title="Coefficients"
        note={`${selected + 1} of ${coefficients.length}`}
        size={isRoomy ? 78 : undefined}
      >
        <CoefficientTable {...selection} />
      </Panel>
      {isRoomy && (
        <Column>
          {path}
          <Panel title="Estimates" size={7}>
            <EstimateFacts {...selection} />
          </Panel>
          {wind}
        </Column>
      )}
    </Row>
  );
  const convergence = (
    <Row>
      <Panel title="Coefficients" size={20}>
        <Table columns={NAME_COLUMNS.slice(0, 1)} items={coefficients} selected={selected} />
      </Panel>
      <Column>
        {path}
        {isRoomy && (
          <Panel title="How to read it" size={6}>
            <Faint>{PATH_EXPLANATION}</Faint>
          </Panel>
        )}
      </Column>
    </Row>
  );
  const selecting = { selects: 'coefficient', keys: [fixOrFree(chosen, workbench)] };
  const pages: Page[] = [
    { title: 'Coefficients', ...selecting, body: overview },
    { title: 'Convergence', ...selecting, body: convergence },
    { title: 'Correlation', ...selecting, body: <Correlation {...selection} /> },
    { title: 'Wind', body: wind, keys: flightKeys },
    { ...textPage('Model', 'Model', <ModelTerms {...result} />), keys: addTerm(result, workbench) },
    {
      title: COMPARE_PAGE,
      selects: 'compare',
      body: (
        <Panel title="Before and after the last edit">
          <Comparison />
        </Panel>
      ),
    },
  ];
  return <StageFrame summary={summaryOf(result)} pages={pages} />;
};
