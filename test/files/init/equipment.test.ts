import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { writeTogether } from '../../../src/files/disk/atomic-write.js';
import { draftCalibration } from '../../../src/files/init/draft.js';
import { flightFiles } from '../../../src/files/simulation/flight-files.js';
import { airborneSpans } from '../../../src/flight/airborne.js';
import { readRecording } from '../../../src/logs/read.js';
import { vdmStartS } from '../../../src/replay/navigate.js';
import { DEMO_PLATFORM } from '../../../src/simulate/demo.js';
import { simulateFlight } from '../../../src/simulate/simulate.js';
import { ardupilotLog, circlingFlight, px4Log } from '../../logs/support/autopilot-logs.js';
import { blackboxLog } from '../../logs/support/blackbox-writer.js';
import { equipped } from '../../support/equipped.js';
import { scratchFolders } from '../../support/scratch-folder.js';

const newFolder = scratchFolders();
const circle = circlingFlight({ durationS: 60 });

async function draftOf(path, request) {
  const size = { massKg: 3.1, spanM: 1.8, areaM2: 0.42 };
  const { text, findings } = await draftCalibration({
    logs: [path],
    outPath: `${path}.yaml`,
    ...size,
    ...request,
  });
  return { ...parse(text), text, said: (code) => findings.find((finding) => finding.code === code)?.message };
}

function drafted(log, request) {
  const path = join(newFolder(), 'log');
  writeFileSync(path, log.bytes?.() ?? log);
  return draftOf(path, request);
}

async function tableOf(flight, channels) {
  const folder = newFolder();
  const files = flightFiles({ ...flight, commands: new Map(Object.entries(channels)) });
  await writeTogether(folder, Object.fromEntries(Object.entries(files).filter(([, content]) => content)));
  return folder;
}
const draftedTable = async (flight, channels) => draftOf(await tableOf(flight, channels));

const stateAt = ({ channels, shift }, values) =>
  Object.entries(channels).reduce((total, [name, weight]) => total + weight * values[name], shift);

/** With these functions on outputs 5 and up, and their pulses from the seconds flown and the first four outputs. */
function ardupilot(functions, pulsesAt, parameters = {}) {
  const labels = ['TimeUS', ...[1, 2, 3, 4, ...functions].map((_, i) => `C${i + 1}`)];
  const own = Object.fromEntries(functions.map((code, i) => [`SERVO${i + 5}_FUNCTION`, code]));
  return ardupilotLog(circle, { parameters: { ...own, ...parameters } }).rewrite(
    'RCOU',
    `Q${'H'.repeat(labels.length - 1)}`,
    labels.join(),
    (row) => [[...row.slice(0, 5), ...pulsesAt(row[0] / 1e6 - 95, row)]],
  );
}
const isOut = (atS) => Number(atS > 20 && atS < 35);

describe("ArduPilot's flaps", () => {
  it('are flight for an aircraft that has an actuator for them, and for no other', async () => {
    const log = ardupilot([3, 110], (atS) => [2000 - 1000 * isOut(atS), 1000], { SERVO5_REVERSED: 1 });
    const { actuators, flights } = await drafted(log);
    expect([actuators.flap, actuators.spoiler]).toEqual([
      { channels: { servo5: -0.001 }, shift: 2 },
      { channels: { servo6: 0.001 }, shift: -1 },
    ]);
    expect(flights.map(({ window_s }) => Math.round(window_s[1] - window_s[0]))).toEqual([60]);
    const read = readRecording(log.bytes(), 'a');
    expect([actuators, {}].map((each) => airborneSpans(read, each).length)).toEqual([1, 2]);
    expect([actuators, {}].map((each) => Math.round(vdmStartS({ actuators: each }, read, 210050)))).toEqual([
      -Infinity,
      210035,
    ]);
  });

  it('are told from the roll of flaperons', async () => {
    const { actuators } = await drafted(ardupilot([24, 25], (_, row) => [row[1], row[1]]));
    const pulses = { servo1: 1580, servo5: 1500 + 5 * (20 + 60), servo6: 1500 + 5 * (20 - 60) };
    expect(stateAt(actuators.flap, pulses)).toBeCloseTo(0.6, 2);
    expect(stateAt(actuators.aileron, pulses)).toBeCloseTo(0.2, 2);
  });

  it.each([
    ['one flap', 2, { flap: 1 }],
    ['a flap and a spoiler where it is progressive', 6, { flap: 1, spoiler: 1 }],
    ["a wing's spoiler", 3, { spoiler: 1 }],
  ])('make of full crow %s', async (_, DSPOILER_OPTS, wanted) => {
    const parameters = {
      DSPOILER_OPTS,
      DSPOILER_CROW_W1: 25,
      DSPOILER_CROW_W2: 45,
      SERVO1_FUNCTION: 26,
      ...(DSPOILER_OPTS === 3 && { SERVO2_FUNCTION: 26 }),
    };
    const { actuators } = await drafted(
      ardupilot([16, 17, 86, 87], () => [1500, 1500, 1500, 1500], parameters),
    );
    const pulses = { servo5: 1625 - 50, servo6: 1625 + 50, servo7: 1275 - 50, servo8: 1275 + 50 };
    const found = ['flap', 'spoiler']
      .filter((name) => actuators[name])
      .map((name) => [name, Number(stateAt(actuators[name], pulses).toFixed(2))]);
    expect(Object.fromEntries(found)).toEqual(wanted);
  });
});

describe("ArduPilot's motors", () => {
  const twin = (rpmOf) => {
    const log = ardupilot([74, 73], (atS, row) =>
      [-1, 1].map((side) => row[4] + side * 60 * Math.sin(2 * atS)),
    );
    if (rpmOf)
      for (const [, [stampUs, , , , , ...pulses]] of log.messages.filter(([name]) => name === 'RCOU'))
        // The left one is the first ESC, although it has the later output.
        pulses
          .toReversed()
          .forEach((pulseUs, esc) =>
            log.add('ESC', stampUs, esc, rpmOf(pulseUs - 1000, esc, stampUs / 1e6 - 95)),
          );
    return drafted(log);
  };

  it('are the left and the right one, at guessed places, without the plain throttle', async () => {
    const { actuators, text, said } = await twin();
    expect(actuators).toMatchObject({
      propeller_left: { channels: { servo6: expect.any(Number) }, position_m: [0, -0.27, 0] },
      propeller_right: { channels: { servo5: expect.any(Number) }, position_m: [0, 0.27, 0] },
    });
    expect([actuators.propeller, said('no-motor')]).toEqual([undefined, expect.stringContaining('servo4')]);
    expect(text.match(/position_m.*# A guess/g)).toHaveLength(2);
  });

  it('each follow their own measured speed', async () => {
    const { actuators } = await twin((us) => 12 * us);
    expect([actuators.propeller_left.channels, actuators.propeller_right.channels]).toEqual([
      { esc1_rpm: 0.1047 },
      { esc2_rpm: 0.1047 },
    ]);
  });

  it.each([
    ['does not follow', (us, esc) => (esc ? 7000 : 12 * us)],
    ['drops out', (us, esc, atS) => (esc && atS > 57 ? 0 : 12 * us)],
    ['reads', (us) => 84 * us],
  ])('follow their throttles if a speed %s', async (reason, rpmOf) => {
    const { actuators, said } = await twin(rpmOf);
    expect(Object.keys(actuators.propeller_left.channels)).toEqual(['servo6']);
    expect(said('speed-not-used')).toContain(`esc2_rpm ${reason}`);
  });

  it('are none on a glider, whatever its throttle does', async () => {
    const idle = ardupilotLog(circle).rewrite('RCOU', undefined, undefined, (row) => [row.with(4, 1000)]);
    const [told, found] = [
      await drafted(ardupilotLog(circle), { propellerM: 0 }),
      await drafted(idle, { propellerM: 0.3 }),
    ];
    for (const { actuators, airframe } of [told, found])
      expect([Object.keys(actuators), airframe.propeller_diameter_m]).toEqual([
        ['aileron', 'elevator', 'rudder'],
        undefined,
      ]);
    expect([told.flights[0].ignore_channels, told.said('no-throttle'), found.said('no-throttle')]).toEqual([
      ['servo4'],
      undefined,
      expect.any(String),
    ]);
  });
});

describe('PX4', () => {
  /** Two motors, and two more servos whose commands come from the seconds flown and the roll. */
  function px4(parameters, servosAt = () => [NaN, NaN]) {
    const log = px4Log(circle, {
      parameters: { CA_ROTOR_COUNT: 2, ...parameters },
      commandStride: Infinity,
      each: (writer, { kind, row, atS, stampUs: timestamp }) => {
        if (kind !== 'demands' || row === 0) return;
        const [roll, pitch, yaw, throttle] = [...circle.commands.values()].map(({ values }) => values[row]);
        writer
          .data('actuator_servos', {
            timestamp,
            control: [roll, pitch, yaw, ...servosAt(atS - 210000, roll), NaN, NaN, NaN],
          })
          .data('actuator_motors', { timestamp, control: [throttle, throttle] });
      },
    });
    return drafted(log);
  }

  it('gives the places and senses of its rotors', async () => {
    const { actuators } = await px4({
      CA_ROTOR0_PX: 0.125,
      CA_ROTOR0_PY: 0.25,
      CA_ROTOR0_KM: -0.05,
      CA_ROTOR1_PY: -0.25,
      CA_ROTOR1_KM: 0.05,
    });
    expect(actuators).toMatchObject({
      propeller_right: {
        channels: { motor1: expect.any(Number) },
        position_m: [0.125, 0.25, 0],
        rotation: 'ccw',
      },
      propeller_left: { position_m: [0, -0.25, 0], rotation: 'cw' },
    });
  });

  it('gives only the sides where its places are not in metres, and no senses by default', async () => {
    const { actuators } = await px4({
      CA_ROTOR0_PY: 1,
      CA_ROTOR1_PY: -1,
      CA_ROTOR0_KM: 0.05,
      CA_ROTOR1_KM: 0.05,
    });
    expect([actuators.propeller_right.position_m, actuators.propeller_right.rotation]).toEqual([
      [0, 0.27, 0],
      undefined,
    ]);
  });

  it.each([0, -1])('has flaps that run from %i to 1', async (rest) => {
    const parameters = { CA_SV_CS3_TYPE: 9, CA_SV_CS4_TYPE: 10, CA_SV_CS3_FLAP: 0.5, CA_SV_CS4_FLAP: 0.5 };
    const { actuators } = await px4(parameters, (atS) => Array(2).fill(0.5 * (isOut(atS) || rest)));
    const flapAt = (value) => stateAt(actuators.flap, { servo4: value, servo5: value });
    expect([flapAt(0.5 * rest), flapAt(0.5), actuators.spoiler]).toEqual([0, 1, undefined]);
  });

  it('has a spoiler in ailerons that rise together', async () => {
    const parameters = { CA_SV_CS3_TYPE: 1, CA_SV_CS4_TYPE: 2, CA_SV_CS3_SPOIL: 0.5, CA_SV_CS4_SPOIL: 0.5 };
    const { actuators } = await px4(parameters, (atS, roll) =>
      [-roll, roll].map((each) => each + 0.5 * isOut(atS)),
    );
    expect(actuators.spoiler).toEqual({ channels: { servo4: 1, servo5: 1 }, shift: 0 });
  });
});

it("INAV's motor speed is read where it is not a constant", () => {
  const speedOf = (rpmAt) => readRecording(blackboxLog(circle, { rpmAt }), 'a').commands.get('esc_rpm');
  expect(Math.max(...speedOf((throttle) => 1e4 * throttle).values)).toBe(8000);
  expect(speedOf(() => 4321)).toBeUndefined();
});

it('names in a table tell motors from what is measured of them, and flaps from a wheel brake', async () => {
  const { flight } = simulateFlight(DEMO_PLATFORM, { durationS: 60, imuRateHz: 50, ppk: false });
  const { throttle, ...surfaces } = Object.fromEntries(flight.commands);
  const of = (value) => ({ timeS: throttle.timeS, values: throttle.values.map(value) });
  const { actuators } = await draftedTable(flight, {
    ...{ 'Motor 1': throttle, 'Motor 2': throttle, motor_current: of((us) => (us / 500) ** 3), ...surfaces },
    ...{ Flaps: of((_, row) => isOut(row / 50)), wheel_brake: of((_, row) => Number(row > 2900)) },
  });
  expect(Object.keys(actuators)).toEqual([
    'propeller_motor_1',
    'propeller_motor_2',
    'aileron',
    'elevator',
    'rudder',
    'flap',
  ]);
});

it('flaps are found that moved in only one of the logs', async () => {
  const { flight } = simulateFlight(DEMO_PLATFORM, { durationS: 60, imuRateHz: 50, ppk: false });
  const { timeS } = flight.commands.get('throttle');
  const logs = [];
  for (const flapAt of [() => 0, isOut])
    logs.push(
      await tableOf(flight, {
        ...Object.fromEntries(flight.commands),
        flap: { timeS, values: timeS.map(flapAt) },
      }),
    );
  const { actuators } = await draftOf(logs[0], { logs });
  expect(Object.keys(actuators.flap.channels)).toEqual(['flap']);
});

it('the motion shows two motors, flaperons, a reversed spoiler and an idle switch among channels without names', async () => {
  const platform = equipped(DEMO_PLATFORM, { twin: true, flap: 'flaperons', spoiler: true });
  const { flight } = simulateFlight(platform, { durationS: 230, imuRateHz: 50, gnssRateHz: 5, ppk: false });
  const { throttle_left, throttle_right, left, right, elevator, rudder, spoiler } = Object.fromEntries(
    flight.commands,
  );
  const reversed = ({ timeS, values }) => ({ timeS, values: values.map((us) => 3000 - us) });
  const camera = { timeS: left.timeS, values: left.timeS.map((atS) => (atS % 50 < 20 ? 1900 : 1100)) };
  const channels = [
    throttle_right,
    throttle_left,
    left,
    reversed(right),
    elevator,
    rudder,
    reversed(spoiler),
    camera,
  ];
  const { actuators, said } = await draftedTable(
    flight,
    Object.fromEntries(channels.map((series, i) => [`ch${i + 1}`, series])),
  );
  expect(
    Object.fromEntries(
      Object.entries(actuators).map(([name, each]) => [name, Object.keys(each.channels).join()]),
    ),
  ).toEqual({
    ...{ propeller_left: 'ch2', propeller_right: 'ch1', aileron: 'ch3,ch4', elevator: 'ch5', rudder: 'ch6' },
    ...{ flap: 'ch3,ch4', spoiler: 'ch7' },
  });
  expect(stateAt(actuators.flap, { ch3: 1500 + 50 + 100, ch4: 1500 - 50 + 100 })).toBeCloseTo(0.5, 1);
  expect(stateAt(actuators.spoiler, { ch7: 1100 })).toBeCloseTo(1, 2);
  expect(said('unmapped-channel')).toContain('ch8');
});
