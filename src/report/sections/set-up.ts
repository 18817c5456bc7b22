import type { Vec3 } from '../../math/vector.js';
import type { Platform } from '../../model/platform.js';
import { actuatorsIn, isMotor } from '../../model/terms.js';
import { MOUNTED_NAMES, SENSORS as SENSOR_MODULES } from '../../navigation/sensors/list.js';
import type { Outcome } from '../../review/result.js';
import type { BenchFit, FlightReference } from '../../steps/results.js';
import { decimal, figure, withSigma } from '../../text/wording.js';
import { lineChart, type Curve } from '../charts/line-chart.js';
import { markup, type Markup } from '../html/markup.js';
import { footnote, grid, numeric, table } from '../html/page.js';
import { loadingText, motorText, propellerText } from '../tables/vehicle-text.js';

const TONES = ['first', 'second', 'third', 'ink', 'grey'] as const;
const SENSORS = MOUNTED_NAMES.map((key, i) => ({
  key,
  label: SENSOR_MODULES[key].label,
  tone: TONES[i % TONES.length],
}));

/** The sensors over a rectangle of the wing's span and chord, whose quarter chord is at the centre of mass. */
function sketch(
  { airframe: { wingSpanM, meanChordM }, sensors, actuators }: Platform,
  view: 'top' | 'side',
): Markup {
  const [front, back, tip] = [meanChordM / 4, (-3 * meanChordM) / 4, wingSpanM / 2];
  const wing: Vec3[] = [
    [front, -tip, 0],
    [front, tip, 0],
    [back, tip, 0],
    [back, -tip, 0],
    [front, -tip, 0],
  ];
  const projected = (pointsM: readonly Vec3[]): Pick<Curve, 'x' | 'y'> => ({
    x: pointsM.map(([x, y]) => (view === 'top' ? y : x)),
    y: pointsM.map(([x, , z]) => (view === 'top' ? x : -z)),
  });
  const motorsM = Object.values(actuators).flatMap(({ positionBodyM }) =>
    positionBodyM ? [positionBodyM] : [],
  );
  return lineChart({
    title: view === 'top' ? 'From above' : 'From the right',
    xTitle: view === 'top' ? 'right (m)' : 'forward (m)',
    yTitle: view === 'top' ? 'forward (m)' : 'up (m)',
    kind: 'map',
    curves: [
      { ...projected(wing), tone: 'grey', label: 'wing' },
      ...(motorsM.length > 0
        ? [{ ...projected(motorsM), tone: 'grey', label: 'motors', stroke: 'dots' } as const]
        : []),
      ...SENSORS.toReversed().map(({ key, label, tone }): Curve => ({
        ...projected([sensors[key].leverArmBodyM]),
        label,
        tone,
        stroke: 'dots',
      })),
    ],
  });
}

function leverArmTable(given: Platform, calibrated: Platform): Markup {
  const arm = ({ sensors }: Platform, key: (typeof SENSORS)[number]['key']): string =>
    sensors[key].leverArmBodyM
      .map((value, axis) => withSigma({ value, sigma: sensors[key].leverArmSigmaM[axis] }))
      .join(', ');
  return table(SENSORS, [
    { title: 'Lever-arm', cell: ({ label }) => label },
    { title: 'As given: forward, right, down (m)', cell: ({ key }) => arm(given, key) },
    {
      title: 'As calibrated',
      cell: ({ key }) => (arm(given, key) === arm(calibrated, key) ? 'the same' : arm(calibrated, key)),
    },
  ]);
}

const actuatorTable = ({ actuators }: Platform, benchFits: readonly BenchFit[]): Markup =>
  table(actuatorsIn(actuators), [
    { title: 'Actuator', cell: ([name]) => name },
    {
      title: 'Steady state',
      cell: ([, { channels, shift }]) =>
        [
          ...Object.entries(channels).map(([channel, weight]) => `${figure(weight)} × ${channel}`),
          ...(shift === 0 ? [] : [figure(shift, 4)]),
        ]
          .join(' + ')
          .replaceAll('+ -', '− '),
    },
    numeric('Delay (ms)', ([, { delayS }]) => decimal(1000 * delayS, 0)),
    numeric('Lag (ms)', ([, { timeConstantS }]) => decimal(1000 * timeConstantS, 0)),
    numeric('Bench R²', ([name]) =>
      decimal(benchFits.find(({ actuator }) => actuator === name)?.rSquared ?? NaN, 4),
    ),
  ]);

function motorTable({ actuators }: Platform): Markup | false {
  const motors = actuatorsIn(actuators).filter(([name, motor]) => isMotor(name) && motorText(motor));
  return (
    motors.length > 0 &&
    table(motors, [
      { title: 'Motor', cell: ([name]) => name },
      {
        title: 'Place (forward, right, down), sense from behind, and thrust',
        cell: ([, motor]) => motorText(motor),
      },
    ])
  );
}

const loadingTable = ({ airframe }: Platform, flights: readonly FlightReference[]): Markup | false =>
  flights.some(({ loading }) => loading) &&
  table(flights, [
    { title: 'Flight', cell: ({ name }) => name },
    { title: 'Loading', cell: ({ loading }) => loadingText(airframe, loading) },
  ]);

export function airframeSection({ leverArms, references, parameters: { platform } }: Outcome): Markup {
  const { layout, massKg, wingSpanM, wingAreaM2, meanChordM } = platform.airframe;
  const { xx, yy, zz, xz } = platform.airframe.inertiaKgm2;
  const inertia = [xx, yy, zz, xz].map((value) => figure(value)).join(', ');
  return markup`<p>Layout ${layout}; mass ${figure(massKg)} kg; span ${figure(wingSpanM)} m; area ${figure(wingAreaM2)} m²;
    chord ${figure(meanChordM)} m; propeller ${propellerText(platform.airframe)}; inertia xx, yy, zz, xz ${inertia} kg·m²${platform.airframe.inertiaIsGuess && ' (a guess)'}.</p>
    ${grid(2, [sketch(platform, 'top'), sketch(platform, 'side')])}
    ${footnote('Measured from the centre of mass, where sensors without a given lever-arm lie on top of each other. The wing is drawn from span and chord alone, for scale.')}
    ${leverArmTable(leverArms.platform, platform)}${actuatorTable(platform, leverArms.benchFits)}
    ${motorTable(platform)}${loadingTable(platform, references.flights)}`;
}
