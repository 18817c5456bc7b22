import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { csvParse } from 'd3-dsv';
import { describe, expect, test } from 'vitest';
import { throttleRangeRadps } from '../../src/export/jsbsim-controls.js';
import { overlaid } from '../../src/model/given.js';
import { withCoefficients } from '../support/with-coefficients.js';
import { jsbsimAircraft } from '../../src/export/jsbsim.js';
import { minus, norm } from '../../src/math/vector.js';
import { compileLoads } from '../../src/model/loads-function.js';
import { TERMS } from '../../src/model/terms.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { scratchFolders } from '../support/scratch-folder.js';
import { vehicleOf } from '../../src/model/vehicle.js';
import { withLoading } from '../../src/model/with-loading.js';

const JSBSIM = process.env.JSBSIM ?? 'JSBSim';
const missing = spawnSync(JSBSIM, ['--version']).error !== undefined && !process.env.JSBSIM;
if (missing) console.warn('Skipped the check against JSBSim: it is not on the PATH, and JSBSIM is not set.');

const [FOOT_M, POUND_N] = [0.3048, 4.4482216152605];
const newFolder = scratchFolders();

// Every term there is, so that no sign or unit goes unchecked, and a product of inertia.
const platform = {
  ...DEMO_PLATFORM,
  name: 'a <b> & "c"\u0001',
  airframe: { ...DEMO_PLATFORM.airframe, inertiaKgm2: { xx: 0.19, yy: 0.22, zz: 0.39, xz: 0.04 } },
  coefficients: [...TERMS.values()].map(
    ({ name, axis }, i) =>
      DEMO_PLATFORM.coefficients.find((known) => known.name === name) ?? {
        name,
        value: name === 'CFT_onset' ? 3 : (axis.startsWith('CF') ? 0.1 : 0.01) * Math.sin(i + 1),
        sigma: 0,
        status: 'prior',
      },
  ),
};
const { propeller, ...surfaces } = platform.actuators;
const device = (channel) => ({ channels: { [channel]: 1 }, shift: 0, timeConstantS: 0.1, delayS: 0 });
const loadedTwin = withLoading(
  {
    ...platform,
    actuators: {
      ...surfaces,
      propeller_left: {
        ...propeller,
        positionBodyM: [0.1, -0.3, 0.03],
        rotation: 'cw',
        directionBody: [1, 0.05, -0.1],
      },
      propeller_right: { ...propeller, positionBodyM: [0.1, 0.3, 0.03], rotation: 'ccw', thrustScale: 0.9 },
      flap: device('flap'),
      spoiler: device('spoiler'),
    },
  },
  { massKg: 3.9, centreOfMassShiftM: [0.01, 0.002, -0.004], inertiaKgm2: { xx: 0.2, yy: 0.25, zz: 0.42 } },
);
const record = { provenance: { autopilot: { system: 'px4', propellerRangeRadps: [100, 1100] } } };

const OUTPUTS = {
  velocity: ['u', 'v', 'w'].map((axis) => `velocities/${axis}-aero-fps`),
  rate: ['p', 'q', 'r'].map((axis) => `velocities/${axis}-aero-rad_sec`),
  force: ['x', 'y', 'z'].map((axis) => `forces/fb${axis}-total-lbs`),
  moment: ['l', 'm', 'n'].map((axis) => `moments/${axis}-total-lbsft`),
  turning: ['p', 'q', 'r'].map((axis) => `accelerations/${axis}dot-rad_sec2`),
  other: ['atmosphere/rho-slugs_ft3', 'inertia/mass-slugs', 'aero/alphadot-rad_sec'],
  actuators: ['vdm/propeller-rev_sec', 'fcs/aileron-pos-norm', 'fcs/elevator-pos-norm'],
};

/** Flies the exported aircraft with the sticks held, and gives the rows after the servos have settled. */
function fly({ velocityMps: [u, v, w], heightM, sticks }, flown = platform) {
  const root = newFolder();
  const folder = join(root, 'aircraft', 'plane');
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'plane.xml'), jsbsimAircraft(flown, record));
  const speeds = Object.entries({ u, v, w }).map(
    ([axis, mps]) => `<${axis}body unit="M/SEC">${mps}</${axis}body>`,
  );
  writeFileSync(
    join(folder, 'start.xml'),
    `<initialize>${speeds.join('')}<altitude unit="M">${heightM}</altitude></initialize>`,
  );
  const properties = Object.values(OUTPUTS)
    .flat()
    .map((name) => `<property caption="${name}">${name}</property>`);
  writeFileSync(
    join(root, 'log.xml'),
    `<output name="log.csv" type="CSV" rate="10">${properties.join('')}</output>`,
  );
  // After the start, since JSBSim begins with its actuators wherever the sticks are.
  const moves = Object.entries(sticks).map(
    ([name, value]) =>
      `<set name="fcs/${name === 'throttle2' ? 'throttle-cmd-norm[1]' : `${name}-cmd-norm`}" value="${value}"/>`,
  );
  writeFileSync(
    join(root, 'script.xml'),
    `<runscript><use aircraft="plane" initialize="start"/><run start="0" end="3" dt="0.005"><event>
    <condition>simulation/sim-time-sec ge 0.02</condition>${moves.join('')}</event></run></runscript>`,
  );
  execFileSync(JSBSIM, ['--root=.', '--script=script.xml', '--logdirectivefile=log.xml'], {
    cwd: root,
    stdio: 'pipe',
  });
  return csvParse(readFileSync(join(root, 'log.csv'), 'utf8')).filter((row) => Number(row.Time) > 1.9);
}

describe.skipIf(missing)('the real JSBSim', () => {
  test.each([
    {
      velocityMps: [18, 0, 1],
      heightM: 300,
      sticks: { throttle: 0.6, aileron: 0.1, elevator: -0.1, rudder: 0.1 },
    },
    {
      velocityMps: [13, 3, 3],
      heightM: 2500,
      sticks: { throttle: 1, aileron: -0.5, elevator: -0.3, rudder: 0.7 },
    },
    {
      velocityMps: [28, -2, -1],
      heightM: 1000,
      sticks: { throttle: 0, aileron: 0.4, elevator: 0.3, rudder: -0.6 },
    },
    {
      velocityMps: [20, 1, 1],
      heightM: 300,
      sticks: {
        throttle: 0.7,
        throttle2: 0.5,
        aileron: 0.1,
        elevator: -0.1,
        rudder: 0,
        flap: 0.6,
        spoiler: 0.3,
      },
      flown: loadedTwin,
    },
  ])('has our forces, moments and inertia, flying from $velocityMps m/s', (start) => {
    const { flown = platform } = start;
    const loads = compileLoads(
      vehicleOf(flown),
      flown.coefficients.map(({ name }) => name),
    );
    const rows = fly(start, flown);
    expect(rows.length).toBeGreaterThan(8);
    const { throttle, throttle2, aileron, elevator, rudder, flap, spoiler } = start.sticks;
    // JSBSim's sticks: forward pitches down, and a positive rudder yaws left.
    const actuators = {
      propeller: 100 + 1000 * throttle,
      aileron,
      elevator: -elevator,
      rudder: -rudder,
      flap,
      spoiler,
      propeller_right: 100 + 1000 * throttle2,
    };
    for (const row of rows) {
      const read = (group, factor = 1) => OUTPUTS[group].map((name) => Number(row[name]) * factor);
      const [densitySlugPerFt3, massSlugs, alphaRateRadps] = read('other');
      const ours = loads(
        {
          airVelocityBodyMps: read('velocity', FOOT_M),
          angularRateBodyRadps: read('rate'),
          alphaRateRadps,
          airDensityKgpm3: (densitySlugPerFt3 * POUND_N) / FOOT_M ** 4,
          actuators,
        },
        platform.coefficients.map(({ value }) => value),
      );
      const share = (theirs, expected) => norm(minus(theirs, expected)) / norm(expected);
      expect(share(read('force', POUND_N), ours.forceBodyN)).toBeLessThan(0.01);
      expect(share(read('moment', POUND_N * FOOT_M), ours.momentBodyNm)).toBeLessThan(0.01);
      expect(share(read('turning'), ours.angularAccelerationBodyRadps2)).toBeLessThan(0.01);
      expect((massSlugs * POUND_N) / FOOT_M).toBeCloseTo(flown.airframe.massKg, 3);
    }
  });

  test('has the play, the rate limit and the bent, sagging speed of our actuators', () => {
    const worn = overlaid(platform, {
      actuators: {
        propeller: {
          curve: { exponent: 0.5, pivotRadps: 400 },
          supply: { channel: 'battery_v', fullV: 16, exponent: 1 },
          sag: { share: 0.1, overS: 1 },
        },
        aileron: { backlash: 0.06 },
        elevator: { rateLimitPerS: 0.05 },
      },
    });
    const sticks = { throttle: 0.8, aileron: 0.1, elevator: -0.5 };
    const [first, ...later] = fly({ velocityMps: [18, 0, 1], heightM: 900, sticks }, worn);
    const [last, read] = [later.at(-1), (row, i) => Number(row[OUTPUTS.actuators[i]])];
    expect(2 * Math.PI * read(last, 0)).toBeCloseTo(0.9 * 600, 0);
    expect(read(last, 1)).toBeCloseTo(0.07, 4);
    expect((read(last, 2) - read(first, 2)) / (last.Time - first.Time)).toBeCloseTo(-0.05, 3);
  });
});

test("the throttle's range is that flown, and never beyond what a propeller's tips can do", () => {
  const feeble = withCoefficients(DEMO_PLATFORM, { CFT1: 0.0005 });
  const envelope = { propellerRadps: { mean: 500, max: 800 } };
  expect(throttleRangeRadps({ ...feeble, envelope }, {})).toEqual([0, 800]);
  expect(throttleRangeRadps(feeble, {})).toEqual([0, 1700]);
});

test("a platform's name stays text", () => {
  expect(jsbsimAircraft(platform)).toContain('name="a &lt;b&gt; &amp; &quot;c&quot; "');
});

test('the aircraft says what the flights did not support', () => {
  const text = jsbsimAircraft(platform, { checks: { passed: false } });
  expect(text).toContain('FAILED ITS OWN CHECKS');
  expect(text).toMatch(/CY_p, σ 0: a prior/);
});
