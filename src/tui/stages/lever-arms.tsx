import type { FC } from 'react';
import { norm, ZERO3 } from '../../math/vector.js';
import { actuatorsIn, isMotor } from '../../model/terms.js';
import { loadingText, motorText, propellerText } from '../../report/tables/vehicle-text.js';
import { decimal, figure } from '../../text/wording.js';
import { sketchLines } from '../charts/sketch.js';
import { Column, Panel, Row } from '../components/layout.js';
import { Picture } from '../components/picture.js';
import { Facts, Faint, Line, Say } from '../components/text.js';
import { signed } from '../base/format.js';
import { FieldText } from '../forms/form-view.js';
import type { Form } from '../state/form.js';
import { bind } from '../base/keys.js';
import { hasGuessedArms } from '../shell/catalogue.js';
import { StageFrame, textPage } from '../shell/stage-frame.js';
import { useSession } from '../state/use-session.js';
import { useCursor } from '../state/use-workbench.js';
import { marksOf, mountingForm, mountingsOf, type Mounting } from './mountings.js';

const MountingRow: FC<{ readonly row: Mounting; readonly isSelected: boolean; readonly form?: Form }> = ({
  row,
  isSelected,
  form,
}) => {
  const { mark = [' '], label, given, sigmaM, unit } = row;
  const cells = [...(given ?? ZERO3), sigmaM].map((value) =>
    (value === undefined ? '' : decimal(value, unit === 'm' ? 3 : 1)).padStart(8),
  );
  if (isSelected && !form)
    return <Line tone="selected">{`${mark[0]} ${label.padEnd(14)}${cells.join('')} ${unit}`}</Line>;
  const fields = cells.map((cell, index) => (
    <Row key={index} size={8} justifyContent="flex-end">
      {isSelected && form?.spec.fields[index] ? (
        <FieldText form={form} index={index} />
      ) : (
        <Say tone={given ? 'plain' : 'faint'}>{cell}</Say>
      )}
    </Row>
  ));
  return (
    <Row size={1}>
      <Say>
        <Say tone={mark[1]}>{mark[0]}</Say> {label.padEnd(14)}
      </Say>
      {fields}
      <Faint> {unit}</Faint>
    </Row>
  );
};

const AirframeFacts: FC = () => {
  const {
    calibration: { airframe },
    flights,
    results: { leverArms: result, parameters },
  } = useSession();
  const { xx, yy, zz, xz } = airframe.inertiaKgm2;
  const inertia = `xx ${figure(xx)}, yy ${figure(yy)}, zz ${figure(zz)}, xz ${figure(xz)} kg·m²`;
  const actuators = actuatorsIn(result?.platform.actuators ?? {}).flatMap(([name, actuator]) => {
    const sum = Object.entries(actuator.channels).map(
      ([key, weight]) => `${signed(figure(weight, 4))}·${key}`,
    );
    const fit = result?.benchFits.find((bench) => bench.actuator === name);
    const quality = fit ? `, from the bench with R² ${decimal(fit.rSquared, 4)}` : '';
    const shift = actuator.shift ? ` ${signed(figure(actuator.shift, 4))}` : '';
    const motor = motorText(parameters?.platform.actuators[name] ?? actuator);
    const map = `${sum.join(' ')}${shift}${isMotor(name) ? ' rad/s' : ''}${quality}`;
    return [[name, motor ? `${map}; ${motor}` : map] as const];
  });
  const rows = [
    ['layout', airframe.layout],
    ['mass', `${figure(airframe.massKg)} kg`],
    ['wing', `span ${figure(airframe.wingSpanM)} m, chord ${figure(airframe.meanChordM)} m`],
    ['wing area', `${figure(airframe.wingAreaM2)} m²`],
    ['propeller size', propellerText(airframe)],
    [
      'inertia',
      <>
        {inertia}
        <Say tone="warning">{airframe.inertiaIsGuess && ' (a guess)'}</Say>
      </>,
    ],
    ...actuators,
    ...flights.flatMap(({ name, loading }) =>
      loading ? [['loading', `${name}: ${loadingText(airframe, loading)}`] as const] : [],
    ),
  ] as const;
  return <Facts rows={rows} />;
};

export const LeverArmStage: FC = () => {
  const workbench = useSession();
  const { calibration, results, state, isRoomy, openForm } = workbench;
  const rows = mountingsOf(calibration);
  const selected = useCursor('mounting', rows.length);
  const marks = marksOf(rows, selected, state.form);
  const origin = calibration.centreOfMassM ? 'your datum' : 'the centre of mass';
  const values = (
    <Panel
      title={`Measured from ${origin}`}
      note="angles: roll, pitch, yaw"
      size={isRoomy ? 64 : rows.length + 3}
    >
      <Line tone="faint">{'forward   right    down     ± σ'.padStart(48)}</Line>
      {rows.map((row, at) => (
        <MountingRow key={at} row={row} isSelected={at === selected} form={state.form} />
      ))}
    </Panel>
  );
  const [top, side] = (['top', 'side'] as const).map((from) => (
    <Panel title={`From the ${from}`} note={from === 'top' ? 'nose up' : 'nose right'}>
      <Picture draw={(size) => sketchLines(calibration.airframe, marks, from, size)} />
    </Panel>
  ));
  const body = isRoomy ? (
    <>
      <Row size={14}>
        {values}
        <Panel title="Airframe">
          <AirframeFacts />
        </Panel>
      </Row>
      <Row>
        {top}
        {side}
      </Row>
    </>
  ) : (
    <Row>
      <Column size={54}>
        {values}
        {side}
      </Column>
      {top}
    </Row>
  );
  const edit = bind('e', 'edit', 'Edit the selected row in place', () =>
    openForm(mountingForm(rows[selected], workbench)),
  );
  const sensors = results.leverArms?.platform.sensors;
  const [imuM, gnssM] = [sensors?.imu, sensors?.gnss].map((at) =>
    decimal(norm(at?.leverArmBodyM ?? ZERO3), 2),
  );
  const pages = [
    { title: 'Sensors', selects: 'mounting', keys: [edit], body },
    textPage('Airframe', 'Airframe and actuators', <AirframeFacts />),
  ];
  return (
    <StageFrame
      summary={
        results.leverArms && hasGuessedArms(results.leverArms)
          ? `Guessed, not measured: the IMU ${imuM} m and the antenna ${gnssM} m from the centre of mass. Press e to enter a tape's figures and their σ.`
          : `The IMU is ${imuM} m and the antenna ${gnssM} m from the centre of mass.`
      }
      pages={pages}
    />
  );
};
