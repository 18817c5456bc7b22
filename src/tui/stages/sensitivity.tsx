import type { FC } from 'react';
import { perturbationColumns } from '../../report/tables/result-tables.js';
import { outageErrorText } from '../../review/explain-outage.js';
import { poorlyKnownCount } from '../../review/explain-ranking.js';
import type { PerturbationResult } from '../../review/result.js';
import type { SensitivityResult } from '../../sensitivity/result.js';
import { metres } from '../../text/wording.js';
import { bind } from '../base/keys.js';
import { Panel } from '../components/layout.js';
import { Table } from '../components/table.js';
import { Faint, Line } from '../components/text.js';
import { StageFrame } from '../shell/stage-frame.js';
import { reload, useSession } from '../state/use-session.js';
import { navigationPages } from './navigation-ranking.js';
import { Ranking } from '../panels/ranking.js';

const PerturbationPanel: FC<PerturbationResult> = (result) => (
  <Panel title="A coefficient off by 20%">
    <Line>
      <Faint>Largest outage error. With nothing off:</Faint> refined{' '}
      {outageErrorText(result.reestimatedNominalM)}, held {metres(result.nominalM)}
    </Line>
    <Line tone="faint">refined: the filter may mend the value while it has GNSS. held: it may not.</Line>
    <Line />
    <Table columns={perturbationColumns(result)} items={result.rows} />
  </Panel>
);

function summaryOf(result: SensitivityResult): string {
  const { navigation = [], forces, moments } = result;
  const leaders = [forces, moments].flatMap((rows) => rows.slice(0, 1).map(({ name }) => name));
  const needy = poorlyKnownCount(result);
  return (
    (navigation.length > 0 ? `${navigation[0].name} moves the track most. ` : '') +
    `${leaders.join(' and ')} matter most to the loads. ` +
    (needy ? `${needy} influential but poorly known, marked !` : 'All that matter are well known.')
  );
}

export const SensitivityStage: FC = () => {
  const {
    results: { sensitivity: result, perturbation },
    isRoomy,
    session,
    dispatch,
  } = useSession();
  async function flyLargeErrors(): Promise<void> {
    const asked = { ...session, largeErrors: true };
    dispatch({ type: 'open', session: asked });
    if (await reload(asked, dispatch)) dispatch({ type: 'run', through: 'sensitivity' });
  }
  const key = bind('w', '±20%', 'Also fly the outage with coefficients that are 20% wrong', flyLargeErrors);
  if (!result) return <StageFrame />;
  const [forces, moments] = (['forces', 'moments'] as const).map((load) => ({
    title: `Share of the error in the ${load}`,
    items: result[load],
  }));
  const check = perturbation && <PerturbationPanel {...perturbation} />;
  const pages = [
    ...navigationPages(result, isRoomy),
    {
      title: 'Forces',
      selects: 'forces',
      body: (
        <>
          <Ranking {...forces} cursor="forces" />
          {isRoomy && <Ranking {...moments} />}
        </>
      ),
    },
    {
      title: 'Moments',
      selects: 'moments',
      body: (
        <>
          <Ranking {...moments} cursor="moments" />
          {isRoomy && check}
        </>
      ),
    },
    ...(check ? [{ title: '±20% check', body: check }] : []),
  ];
  return (
    <StageFrame
      summary={summaryOf(result)}
      pages={pages}
      keys={session.job || session.largeErrors ? [] : [key]}
    />
  );
};
