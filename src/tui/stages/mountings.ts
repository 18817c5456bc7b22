import { significant } from '../../math/rounding.js';
import { DEGREE, minus, scaled, ZERO3, type Vec3 } from '../../math/vector.js';
import type { Calibration } from '../../model/calibration.js';
import { DEFAULT_SENSORS, MOUNTED_NAMES, SENSORS as SENSOR_MODULES } from '../../navigation/sensors/list.js';
import type { SketchMark } from '../charts/sketch.js';
import { numberIn, type Field, type Form, type FormSpec } from '../state/form.js';
import type { OpenWorkbench } from '../state/use-session.js';
import type { Change } from '../state/working-file.js';
import type { Tone } from '../base/tones.js';

/** Three numbers of the calibration file, in its units. */
export interface Mounting {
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

export function mountingsOf({ sensors, centreOfMassM }: Calibration): Mounting[] {
  const boresightRad = sensors.imu?.boresightRad;
  return [
    ...SENSORS.map(([sensor, label, ...mark]): Mounting => ({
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

export function mountingForm(row: Mounting, { calibration, edit }: OpenWorkbench): FormSpec {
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

/** Follows what is being typed. A sensor whose place is not given is taken to be at the centre of mass. */
export function marksOf(rows: readonly Mounting[], selected: number, form?: Form): SketchMark[] {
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
