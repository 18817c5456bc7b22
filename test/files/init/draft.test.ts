import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { initCalibration } from '../../../src/cli/commands/init.js';
import { openPlatformAndLog } from '../../../src/cli/actions/log-for-platform.js';
import { parseCalibration } from '../../../src/files/calibration-file.js';
import { writeTogether } from '../../../src/files/disk/atomic-write.js';
import { draftCalibration } from '../../../src/files/init/draft.js';
import { platformToYaml } from '../../../src/files/platform-file.js';
import { readLog } from '../../../src/files/read-log.js';
import { flightFiles } from '../../../src/files/simulation/flight-files.js';
import { interpolated } from '../../../src/flight/series.js';
import { planRun } from '../../../src/pipeline/plan.js';
import { DEMO_PLATFORM } from '../../../src/simulate/demo.js';
import { resolveLeverArms } from '../../../src/steps/1-lever-arms/lever-arms.js';
import { ardupilotLog, circlingFlight, px4Log, withDemands } from '../../logs/support/autopilot-logs.js';
import { blackboxLog } from '../../logs/support/blackbox-writer.js';
import { codesOf, posText } from '../../logs/support/text-logs.js';
import { channelAs, noisyAround } from '../../support/faults.js';
import { randomCase } from '../../support/random-airframe.js';
import { scratchFolders } from '../../support/scratch-folder.js';

const newFolder = scratchFolders();
const circle = circlingFlight({ durationS: 120 });

function saved(files) {
  const folder = newFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return (name) => join(folder, name);
}

async function drafted(files, request = {}) {
  const at = saved(files);
  const [ppk, logs] = [true, false].map((isPos) =>
    Object.keys(files)
      .filter((name) => name.endsWith('.pos') === isPos)
      .map(at),
  );
  const draft = await draftCalibration({
    logs,
    ppk,
    massKg: 2.7,
    spanM: 1.6,
    areaM2: 0.34,
    outPath: at('plane.yaml'),
    ...request,
  });
  return {
    ...(await parseCalibration(draft.text, at('plane.yaml'))),
    ...draft,
    log: await readLog(logs[0]),
    at,
  };
}

function stateOf({ channels, shift }, log, timeS) {
  const terms = Object.entries(channels).map(([name, weight]) => ({ weight, ...log.commands.get(name) }));
  return timeS.map((atS) =>
    terms.reduce((total, term) => total + term.weight * interpolated(term.timeS, term.values, atS), shift),
  );
}

const slope = (found, truth) =>
  found.reduce((total, value, row) => total + value * truth[row], 0) /
  truth.reduce((total, value) => total + value ** 2, 0);

describe.each([3, 1, 2])('the actuators of simulated aircraft %i', (seed) => {
  const { platform, flights } = randomCase(seed, {
    evaluation: false,
    durationS: 120,
    imuRateHz: 50,
    startTimeS: 210000,
  });
  const { layout, massKg, wingSpanM, wingAreaM2, propellerDiameterM } = platform.airframe;
  const flight = withDemands(flights[0].flight, platform);

  it.each([
    ['ArduPilot', () => ardupilotLog(flight, { layout }), false],
    ['PX4', () => px4Log(flight, { layout }), false],
    ['a PX4 mixer at 10 Hz', () => px4Log(flight, { layout, era: 'mixer', commandStride: 5 }), true],
  ])(`are found for a ${layout} from %s`, async (_, write, inferred) => {
    const draft = await drafted(
      { log: write().bytes() },
      { massKg, spanM: wingSpanM, areaM2: wingAreaM2, propellerM: propellerDiameterM },
    );
    const { airframe, actuators } = draft.calibration;
    expect([airframe.layout, Object.keys(actuators).sort()]).toEqual([
      layout,
      Object.keys(platform.actuators).sort(),
    ]);
    expect([
      codesOf(draft).includes('roles-inferred'),
      draft.text.includes('inferred from the motion'),
    ]).toEqual([inferred, inferred]);
    for (const [axis, surface] of ['aileron', 'elevator', 'rudder'].entries()) {
      if (!actuators[surface]) continue;
      const { timeS, values } = flight.commands.get(['roll', 'pitch', 'yaw'][axis]);
      // A mixed surface gets half of each servo's travel.
      const gain = Object.keys(actuators[surface].channels).length === 2 ? 0.5 : 1;
      expect(slope(stateOf(actuators[surface], draft.log, timeS), values) / gain, surface).toBeCloseTo(
        1,
        0.7,
      );
    }
    const { timeS } = flight.commands.get('throttle');
    const ratio = slope(
      stateOf(actuators.propeller, draft.log, timeS),
      stateOf(platform.actuators.propeller, flights[0].flight, timeS),
    );
    expect(Math.abs(Math.log(ratio))).toBeLessThan(0.35);
  });
});

describe('a drafted calibration file', () => {
  it('marks each guess, and only guesses', async () => {
    const files = { 'a.bin': ardupilotLog(circle, { parameters: { GPS1_POS_X: -0.25 } }).bytes() };
    const guessed = (text) =>
      text
        .split('\n')
        .filter((line) => /: .*# A guess/.test(line))
        .map((line) => line.trim().split(':')[0]);
    const bare = await drafted(files);
    expect(guessed(bare.text)).toEqual([
      'mean_chord_m',
      'propeller_diameter_m',
      'inertia_kgm2',
      'lever_arm_m',
    ]);
    expect([bare.calibration.airframe.inertiaIsGuess, bare.calibration.sensors.gnss.leverArmBodyM]).toEqual([
      true,
      [-0.25, 0, 0],
    ]);
    const full = await drafted(files, {
      chordM: 0.22,
      propellerM: 0.3,
      inertiaKgm2: { xx: 0.12, yy: 0.13, zz: 0.23 },
    });
    expect(guessed(full.text)).toEqual(['lever_arm_m']);
    expect(full.calibration.airframe).toMatchObject({
      inertiaIsGuess: false,
      meanChordM: 0.22,
      inertiaKgm2: { xx: 0.12, xz: 0 },
    });
  });

  it('uses measured propeller speed', async () => {
    const { calibration } = await drafted({ 'a.bin': ardupilotLog(circle, { rpm: 9000 }).bytes() });
    expect(calibration.actuators.propeller).toMatchObject({ channels: { esc4_rpm: 0.1047 }, shift: 0 });
  });

  it('lists each flight, pairs solutions by time, and keeps the last log for evaluation', async () => {
    const later = circlingFlight({ startS: 300000, durationS: 60 });
    const liftMotor = {
      parameters: { SERVO5_FUNCTION: 33 },
      extra: (atS) => (Math.abs(atS - 60) < 3 ? 1800 : 1000),
    };
    const { flights, at } = await drafted({
      'first #1.bin': ardupilotLog(circle, liftMotor).bytes(),
      'second.bin': ardupilotLog(later).bytes(),
      'y.pos': posText(later.gnss),
      'x.pos': posText(circle.gnss),
    });
    expect(
      flights.map(({ name, role, log, ppk, windowS }) => [name, role, log, ppk, windowS.map(Math.round)]),
    ).toEqual([
      ['first-1-1', 'calibration', at('first #1.bin'), at('x.pos'), [210000, 210055]],
      ['first-1-2', 'calibration', at('first #1.bin'), at('x.pos'), [210065, 210120]],
      ['second', 'evaluation', at('second.bin'), at('y.pos'), [300000, 300060]],
    ]);
  });

  it('is refused for a log without a flight, logs of two aircraft, or impossible sizes', async () => {
    const [bin, ulg] = [ardupilotLog(circle).bytes(), px4Log(circle, { era: 'mixer' }).bytes()];
    await expect(
      drafted({ 'a.ulg': px4Log(circle, { parameters: { MAV_TYPE: 2 } }).bytes() }),
    ).rejects.toThrow(/multirotor/);
    await expect(drafted({ 'a.bin': bin, 'b.ulg': ulg })).rejects.toThrow(
      /b.ulg: its channels are not those of/,
    );
    await expect(drafted({ 'a.bin': bin }, { areaM2: 34, chordM: 0.2 })).rejects.toThrow(/area/);
  });

  it.each([
    [{ massKg: 480 }, /Check the mass/],
    [{ massKg: 27 }, /20 m\/s flown.*\nCheck the mass/],
    [{ areaM2: 34 }, /Check the wing area/],
    [{ spanM: 30 }, /Check the wing span/],
    [{ inertiaKgm2: { xx: 120, yy: 130, zz: 230 } }, /Check the roll inertia/],
    [{ inertiaKgm2: { xx: 0.12, yy: 0.13, zz: 2.3 } }, /inertia_kgm2: no body has/],
  ])('names the figure to check in %j', async (request, message) => {
    await expect(drafted({ 'a.bin': ardupilotLog(circle).bytes() }, request)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(message),
    });
  });

  it('never replaces a file unasked, and never a log', async () => {
    const at = saved({ 'a.bin': ardupilotLog(circle).bytes(), 'plane.yaml': 'mine' });
    const init = (out, force) =>
      initCalibration([at('a.bin')], { mass: 2.7, span: 1.6, area: 0.34, out: at(out), force });
    await expect(init('plane.yaml')).rejects.toThrow(/exists.*\n.*--force/);
    await expect(init('a.bin', true)).rejects.toThrow(/one of the inputs/);
    expect(readFileSync(at('plane.yaml'), 'utf8')).toBe('mine');
    for (const stream of [process.stdout, process.stderr]) vi.spyOn(stream, 'write').mockReturnValue(true);
    await init('plane.yaml', true)
      .then(() => init('plane.yaml'))
      .finally(() => vi.restoreAllMocks());
    writeFileSync(at('plane.yaml'), '# An edit.', { flag: 'a' });
    await expect(init('plane.yaml')).rejects.toThrow(/--force/);
    expect(readFileSync(at('plane.yaml'), 'utf8')).toMatch(/log: a.bin/);
  });
});

describe('roles read from the motion', () => {
  async function draftOf(flight) {
    const log = newFolder();
    await writeTogether(
      log,
      Object.fromEntries(Object.entries(flightFiles(flight)).filter(([, content]) => content)),
    );
    const outPath = join(log, 'plane.yaml');
    const { text } = await draftCalibration({ logs: [log], massKg: 2.7, spanM: 1.6, areaM2: 0.34, outPath });
    return (await parseCalibration(text, outPath)).calibration.actuators;
  }
  const flown = (seed) =>
    randomCase(seed, { evaluation: false, durationS: 90, imuRateHz: 50, ppk: false }).flights[0].flight;

  it('are refused for a wing of which one elevon is not logged', async () => {
    await expect(draftOf(channelAs('left_elevon', () => 1500)(flown(2)))).rejects.toThrow(
      /only one elevon is logged: right_elevon .*left_elevon never moves/,
    );
  });

  it('keep ailerons out of the elevator, although their difference goes with it', async () => {
    const flight = flown(3);
    const { aileron, elevator, ...others } = Object.fromEntries(flight.commands);
    const noise = noisyAround(0, 25);
    const droop = elevator.values.map((us) => us - 1500 + noise());
    const side = (sign) => ({
      ...aileron,
      values: aileron.values.map((us, row) => us + sign * 0.5 * droop[row]),
    });
    const noisy = { ...elevator, values: elevator.values.map((us) => us + noise()) };
    const commands = new Map(Object.entries({ ...others, left: side(1), right: side(-1), elevator: noisy }));
    const actuators = await draftOf({ ...flight, commands });
    expect([actuators.aileron, actuators.elevator].map(({ channels }) => Object.keys(channels))).toEqual([
      ['left', 'right'],
      ['elevator'],
    ]);
  });
});

it("the user's word on an INAV pitot goes from `init` through the platform to `navigate`", async () => {
  const at = saved({ 'a.txt': blackboxLog(circle) });
  async function airspeedAfter(columns) {
    const request = { logs: [at('a.txt')], massKg: 2.7, spanM: 1.6, areaM2: 0.34, outPath: at('plane.yaml') };
    writeFileSync(at('plane.yaml'), (await draftCalibration({ ...request, columns })).text);
    const { provenance } = await planRun({ calibrationPath: at('plane.yaml') });
    writeFileSync(at('platform.yaml'), platformToYaml(DEMO_PLATFORM, { provenance }));
    return (await openPlatformAndLog(at('platform.yaml'), at('a.txt'), {})).log.airspeed?.speedMps[0];
  }
  expect(await airspeedAfter({ airspeed: { indicated_airspeed_mps: 'AirSpeed' } })).toBe(19);
  expect(await airspeedAfter(undefined)).toBeUndefined();
});

describe('with a prior', () => {
  const log = { 'week2.bin': ardupilotLog(circle).bytes() };
  const nothing = { massKg: undefined, spanM: undefined, areaM2: undefined };

  async function priorPath() {
    const { calibration } = await drafted(log, { propellerM: 0.31 });
    const { platform } = resolveLeverArms(calibration);
    const propeller = { ...platform.actuators.propeller, shift: -77, timeConstantS: 0.33 };
    const gnss = { ...platform.sensors.gnss, leverArmBodyM: [0.2, 0, -0.05] };
    const changes = {
      actuators: { ...platform.actuators, propeller },
      sensors: { ...platform.sensors, gnss },
    };
    return saved({ 'platform.yaml': platformToYaml({ ...platform, ...changes }) })('platform.yaml');
  }

  it('the airframe, the maps and the sensors are its own, and what was fitted stays free', async () => {
    const { calibration } = await drafted(log, { ...nothing, massKg: 3, prior: await priorPath() });
    expect(calibration.airframe).toEqual({
      ...calibration.prior.airframe,
      massKg: 3,
      propellerDiameterM: 0.31,
    });
    expect(Object.keys(calibration.actuators.propeller)).toEqual(['channels', 'shift']);
    expect(resolveLeverArms(calibration).platform).toMatchObject({
      actuators: { propeller: { shift: -77, timeConstantS: 0.33 } },
      sensors: { gnss: { leverArmBodyM: [0.2, 0, -0.05] } },
    });
  });

  it('another size is refused, and so is no size without one', async () => {
    await expect(drafted(log, { spanM: 1.9, prior: await priorPath() })).rejects.toThrow(
      /--span is 1.9.*1.6/,
    );
    await expect(drafted(log, nothing)).rejects.toThrow('--mass is required');
  });
});
