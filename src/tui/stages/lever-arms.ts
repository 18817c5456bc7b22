import { significant } from '../../math/rounding.js';
import { DEGREE, minus, norm, scaled, ZERO3, type Vec3 } from '../../math/vector.js';
import type { Calibration } from '../../model/calibration.js';
import type { Airframe } from '../../model/platform.js';
import { ACTUATORS } from '../../model/terms.js';
import { DEFAULT_SENSORS, MOUNTED_NAMES, SENSORS as SENSOR_MODULES } from '../../navigation/sensors/list.js';
import type { LeverArmResult } from '../../steps/results.js';
import { decimal, figure } from '../../text/wording.js';
import { sketch, type SketchMark } from '../charts/sketch.js';
import { numberIn, type Field, type FormSpec } from '../forms/form.js';
import { fieldLine } from '../forms/form-view.js';
import type { Change } from '../state/working-file.js';
import { signed } from '../text/format.js';
import { beside, bounded, panel, scrolled, stacked } from '../text/layout.js';
import { faint, fitted, toned, type View } from '../text/line.js';
import { facts, table, type Column } from '../text/table.js';
import type { Tone } from '../text/theme.js';
import type { StageContext, StageScreen } from './stage.js';

/** Three numbers of the calibration file, in its units. */
interface Row {
  readonly label: string;
  readonly unit: 'm' | '°';
  readonly keyPath: readonly string[];
  readonly given?: Vec3;
  readonly mark?: readonly [letter: string, tone: Tone];
  /** Only a sensor's position has an uncertainty. */
  readonly sigmaM?: number;
}

const TONES = ['accent', 'second', 'good', 'warning', 'plain'] as const;
const SENSORS = MOUNTED_NAMES.map((name, i) => {
  const { label } = SENSOR_MODULES[name];
  const mark = label[0].toUpperCase();
  return [name, mark + label.slice(1), mark, TONES[i % TONES.length]] as const;
});

const AXES = { m: ['Forward', 'Right', 'Down'], '°': ['Roll', 'Pitch', 'Yaw'] };
const CENTRE_ROW = SENSORS.length;
const FIELD_WIDTH = 7;
const TABLE_WIDTH = 54;

function rowsOf({ sensors, centreOfMassM }: Calibration): Row[] {
  const boresightRad = sensors.imu?.boresightRad;
  return [
    ...SENSORS.map(([sensor, label, ...mark]): Row => ({
      label,
      mark,
      unit: 'm',
      keyPath: ['sensors', sensor, 'lever_arm_m'],
      given: sensors[sensor]?.leverArmBodyM,
      sigmaM: Math.max(...(sensors[sensor]?.leverArmSigmaM ?? DEFAULT_SENSORS[sensor].leverArmSigmaM)),
    })),
    {
      label: 'Centre of mass',
      mark: ['+', 'strong'],
      unit: 'm',
      keyPath: ['centre_of_mass_m'],
      given: centreOfMassM,
    },
    {
      label: 'IMU angles',
      unit: '°',
      keyPath: ['sensors', 'imu', 'boresight_deg'],
      given: boresightRad && scaled(boresightRad, 1 / DEGREE),
    },
  ];
}

function rowForm(row: Row, { calibration, edit }: StageContext): FormSpec {
  const limit = row.unit === 'm' ? significant(3 * calibration.airframe.wingSpanM, 2) : 360;
  const origin = calibration.centreOfMassM || row.sigmaM === undefined ? 'your datum' : 'the centre of mass';
  const text = (value: number): string => String(significant(value, 9));
  const fields = AXES[row.unit].map((label, axis): Field => ({
    label,
    unit: row.unit,
    text: text(row.given?.[axis] ?? 0),
    number: { min: -limit, max: limit },
    help:
      row.unit === 'm'
        ? `${row.label}: metres ${label.toLowerCase()} from ${origin}.`
        : `${label} of the IMU's axes in the body's, in degrees.`,
  }));
  if (row.sigmaM !== undefined)
    fields.push({
      label: 'σ',
      unit: 'm',
      text: text(row.sigmaM),
      number: { min: 0.001, max: limit },
      help: `${row.label}: how far off the measurement may be (one σ), in metres.`,
    });
  return {
    title: row.label,
    layout: 'row',
    fields,
    submit: (texts) => {
      const [x, y, z, sigmaM] = texts.map(numberIn);
      const changed = texts.map((typed, index) => typed !== fields[index].text);
      const changes: Change[] = changed.slice(0, 3).includes(true) ? [[row.keyPath, [x, y, z]]] : [];
      if (changed[3]) changes.push([row.keyPath.with(2, 'lever_arm_sigma_m'), [sigmaM, sigmaM, sigmaM]]);
      return edit(row.label, changes);
    },
  };
}

function valuesTable(rows: readonly Row[], selected: number, { form }: StageContext): View {
  const numbers = [...AXES.m, '± σ'].map((title, index): Column<Row> => ({
    title: title.toLowerCase().padStart(FIELD_WIDTH),
    align: 'right',
    cell: (row) => {
      if (index === 3 && row.sigmaM === undefined) return '';
      if (form && row === rows[selected])
        return fitted(fieldLine(form, index, FIELD_WIDTH), FIELD_WIDTH, 'right');
      const text = decimal(
        index === 3 ? (row.sigmaM ?? 0) : (row.given?.[index] ?? 0),
        row.unit === 'm' ? 3 : 1,
      );
      return row.given ? text : faint(text);
    },
  }));
  return table<Row>(
    [
      { title: '', cell: ({ mark, label }) => [mark ? toned(mark[1], mark[0]) : ' ', ` ${label}`] },
      ...numbers,
      { title: '', cell: (row) => faint(row.unit) },
    ],
    rows,
    form ? undefined : selected,
  );
}

/** Follows what is being typed. A sensor whose place is not given is taken to be at the centre of mass. */
function marksOf(rows: readonly Row[], selected: number, { form }: StageContext): SketchMark[] {
  const places = rows.map((row, index) => {
    if (!form || index !== selected) return row.given;
    const [x, y, z] = form.texts.map((typed) => numberIn(typed) || 0);
    return [x, y, z] as const;
  });
  return rows
    .flatMap(({ mark }, index) => {
      const place = places[index];
      if (!mark || (!place && index > 1 && index !== CENTRE_ROW && index !== selected)) return [];
      const positionBodyM = place ? minus(place, places[CENTRE_ROW] ?? ZERO3) : ZERO3;
      return [{ letter: mark[0], tone: index === selected ? ('cursor' as const) : mark[1], positionBodyM }];
    })
    .sort((a, b) => Number(b.letter === '+') - Number(a.letter === '+'));
}

function airframeFacts(airframe: Airframe, result: LeverArmResult | undefined): View {
  const { xx, yy, zz, xz } = airframe.inertiaKgm2;
  const inertia = `xx ${figure(xx)}, yy ${figure(yy)}, zz ${figure(zz)}, xz ${figure(xz)} kg·m²`;
  const actuators = ACTUATORS.flatMap((name) => {
    const actuator = result?.platform.actuators[name];
    if (!actuator) return [];
    const sum = Object.entries(actuator.channels).map(
      ([key, weight]) => `${signed(figure(weight, 4))}·${key}`,
    );
    const fit = result.benchFits.find((bench) => bench.actuator === name);
    const quality = fit ? `, from the bench with R² ${decimal(fit.rSquared, 4)}` : '';
    const shift = actuator.shift ? ` ${signed(figure(actuator.shift, 4))}` : '';
    return [[name, `${sum.join(' ')}${shift}${name === 'propeller' ? ' rad/s' : ''}${quality}`] as const];
  });
  return facts([
    ['layout', airframe.layout],
    ['mass', `${figure(airframe.massKg)} kg`],
    ['wing', `span ${figure(airframe.wingSpanM)} m, chord ${figure(airframe.meanChordM)} m`],
    ['wing area', `${figure(airframe.wingAreaM2)} m²`],
    ['propeller size', `${figure(airframe.propellerDiameterM)} m`],
    ['inertia', [inertia, toned('warning', airframe.inertiaIsGuess ? ' (a guess)' : '')]],
    ...actuators,
  ]);
}

export function leverArmsScreen(context: StageContext): StageScreen {
  const { calibration, results, roomy } = context;
  const rows = rowsOf(calibration);
  const cursor = context.cursor('lever-arm');
  const selected = bounded(cursor, rows.length - 1);
  const marks = marksOf(rows, selected, context);
  const origin = calibration.centreOfMassM ? 'your datum' : 'the centre of mass';
  const values = panel(
    `Measured from ${origin}`,
    valuesTable(rows, selected, context),
    'angles: roll, pitch, yaw',
  );
  const [top, side] = (['top', 'side'] as const).map((from) =>
    panel(
      `From the ${from}`,
      sketch(calibration.airframe, marks, from),
      from === 'top' ? 'nose up' : 'nose right',
    ),
  );
  const airframe = airframeFacts(calibration.airframe, results.leverArms);
  const airframeCursor = context.cursor('airframe');
  const sensors = results.leverArms?.platform.sensors;
  const [imuM, gnssM] = [sensors?.imu, sensors?.gnss].map((at) =>
    decimal(norm(at?.leverArmBodyM ?? ZERO3), 2),
  );
  const edit = {
    keys: ['e'],
    hint: 'edit',
    help: 'Edit the selected row in place',
    run: () => context.openForm(rowForm(rows[cursor.position], context)),
  };
  return {
    summary: sensors && `The IMU is ${imuM} m and the antenna ${gnssM} m from the centre of mass.`,
    headline: sensors && `antenna at ${gnssM} m`,
    findings: results.leverArms?.findings,
    pages: [
      {
        title: 'Sensors',
        arrows: [cursor, 'select'],
        bindings: [edit],
        view: roomy
          ? stacked([beside([values, 64], panel('Airframe', airframe)), 14], beside(top, side))
          : beside([stacked([values, rows.length + 3], side), TABLE_WIDTH], top),
      },
      {
        title: 'Airframe',
        arrows: [airframeCursor, 'scroll'],
        view: panel('Airframe and actuators', scrolled(airframe, airframeCursor)),
      },
    ],
  };
}
