import { max } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { offsetNedM } from '../../src/earth/wgs84.js';
import { positionAt } from '../../src/flight/track.js';
import { Session } from '../../src/live/session.js';
import { FrameSplitter } from '../../src/logs/mavlink/frames.js';
import { readRecording } from '../../src/logs/read.js';
import { navigate } from '../../src/replay/navigate.js';
import { oracleFrame, oracleTlog } from '../support/mavlink-oracle.js';
import { MockAutopilot, mockPlatformFile, START, SYSTEMS, TICK_S } from '../support/mock-autopilot.js';
import { slowTest } from '../support/slow.js';

// A session on a clock of the test's own, so that a solution is judged at the very moment it reaches the autopilot.

const FLYING_S = 42;

function bench(system, { platform, options, ...mockOptions } = {}) {
  const mock = new MockAutopilot(system, mockOptions);
  const [told, solutions, recorded, splitter] = [[], [], [], new FrameSplitter()];
  const rig = { mock, solutions, recorded, wallS: 0, hears: true, said: () => told.join('\n') };
  const audience = {
    tell: ({ message }) => told.push(message),
    keep: (solution) => solutions.push(solution),
    show() {},
  };
  const wire = {
    send: (frame) => rig.hears && mock.receive(Buffer.from(frame)),
    record: (frame) => recorded.push([1e6 * START.unixS, Buffer.from(frame)]),
  };
  const session = new Session(
    mockPlatformFile(system, platform),
    { feeds: true, ...options },
    audience,
    wire,
    () => 0,
  );
  const deliver = (frames) =>
    splitter.push(Buffer.concat(frames)).forEach((frame) => session.receive(frame, rig.wallS));
  /** `pass` stands between the autopilot and the session. */
  function flyTo(untilS, pass = (frames) => frames) {
    while (mock.timeS < untilS - 1e-6) {
      rig.wallS += TICK_S;
      deliver(pass(mock.tick()));
      if (Math.round(mock.timeS / TICK_S) % 5 === 0) session.tick(rig.wallS);
    }
    return rig;
  }
  return Object.assign(rig, { session, deliver, flyTo });
}

/** In flight on the model, and a few seconds into an outage. */
function inOutage(system, options) {
  const rig = bench(system, options).flyTo(FLYING_S);
  rig.mock.hasGnss = false;
  rig.flyTo(FLYING_S + 4);
  expect(rig.mock.usable(FLYING_S + 3).length).toBeGreaterThan(8);
  return rig;
}

const expectNoWrongSolution = ({ mock }) =>
  expect(mock.usable().filter(({ errorM, sigmaM }) => !(errorM < 3 * sigmaM + 1))).toEqual([]);

describe.each(SYSTEMS)('beside %s', (system) => {
  const isPx4 = system === 'px4';
  const onceByDefault = isPx4 ? slowTest : it;

  it('it feeds ten honest solutions a second through an outage, and a recording gives the same track', () => {
    // The servos' stamp wraps in the outage.
    const rig = bench(system);
    const { mock, session, solutions } = rig;
    mock.bootS = 2 ** 32 / 1e6 - 60;
    mock.losesEvery = 7;
    rig.flyTo(50);
    mock.hasGnss = false;
    rig.flyTo(80);
    session.finish();

    expect(mock.usable(55, 75).length).toBeCloseTo(200, -0.5);
    expectNoWrongSolution(rig);
    expect(max(mock.usable(), ({ errorM }) => errorM)).toBeLessThan(20);
    expect(max(mock.usable(20), ({ downM }) => Math.abs(downM))).toBeLessThan(8);
    expect(mock.usable().at(-1).sigmaM).toBeGreaterThan(2 * mock.usable(51.5)[0].sigmaM);
    if (isPx4) expect(mock.usable(0, 50)).toEqual([]);
    else {
      expect(mock.usable(4, 49).length).toBeCloseTo(450, -0.5);
      const { message, timeS } = mock.usable(60)[0];
      expect(message).toMatchObject({
        gps_id: 1,
        fix_type: 3,
        ignore_flags: 0,
        satellites_visible: 6,
        time_week: 2450,
      });
      expect(message.time_week_ms / 1000).toBeCloseTo(START.weekS + timeS - 0.12, 1);
      expect(mock.feeds.at(-1).isUsable).toBe(false);
    }

    const last = solutions.at(-20);
    expect(last.timeS).toBeCloseTo(START.weekS + 78.4, 0);
    const track = navigate(
      mockPlatformFile(system).platform,
      readRecording(oracleTlog(rig.recorded), 'flight.tlog'),
    );
    expect(Math.hypot(...offsetNedM(positionAt(track, last.timeS), last.position))).toBeLessThan(0.5);
  });

  it('without --feed, only requests and heartbeats leave it', () => {
    const rig = bench(system, { options: { feeds: false } }).flyTo(10);
    rig.mock.hasGnss = false;
    rig.flyTo(14).session.finish();
    const sent = new Set(rig.mock.received.map(({ name, command }) => `${name}${command ?? ''}`));
    expect([...sent].sort()).toEqual([
      'COMMAND_LONG511',
      'HEARTBEAT',
      'PARAM_REQUEST_LIST',
      'PARAM_REQUEST_READ',
    ]);
    expect(rig.mock.input.skipped).toBeUndefined();
  });

  onceByDefault(
    'after a lost link in an outage, nothing is fed until GNSS has confirmed the solution',
    () => {
      const rig = inOutage(system);
      rig.flyTo(51, () => []).flyTo(56);
      expect(rig.mock.usable(46.1)).toEqual([]);
      if (!isPx4) expect(rig.mock.feeds.some(({ timeS }) => timeS > 47 && timeS < 48)).toBe(true);
      expect(rig.said()).toMatch(
        /link to the autopilot is lost[^]*link is back[^]*GNSS has not yet confirmed/,
      );
      rig.mock.hasGnss = true;
      rig.flyTo(72).mock.hasGnss = false;
      expect(rig.flyTo(76).mock.usable(74).length).toBeGreaterThan(15);
      expectNoWrongSolution(rig);
    },
  );

  onceByDefault('after a reboot in an outage, it asks again and has nothing to feed', () => {
    const rig = inOutage(system);
    rig.mock.reboot();
    const before = rig.mock.received.length;
    rig.flyTo(52);
    expect(rig.mock.usable(46.1)).toEqual([]);
    expect(rig.said()).toMatch(/rebooted/);
    expect(rig.mock.received.slice(before).map(({ name }) => name)).toEqual(
      expect.arrayContaining(['PARAM_REQUEST_LIST', 'COMMAND_LONG']),
    );
    rig.mock.hasGnss = true;
    rig.flyTo(62);
    const timesS = rig.solutions.map(({ timeS }) => timeS);
    expect(timesS).toEqual(timesS.toSorted((a, b) => a - b));
    expect(timesS.at(-1)).toBeCloseTo(START.weekS + 62, 0);
    expectNoWrongSolution(rig);
  });

  slowTest('what piled up in a stall is navigated, and not fed', () => {
    const [rig, held] = [inOutage(system), []];
    rig.flyTo(48, (frames) => (held.push(...frames), []));
    rig.deliver(held);
    expect(rig.mock.usable(46.1, 48).length).toBeLessThan(5);
    expect(
      max(rig.mock.usable(46.1), ({ message, timeS }) => timeS + START.bootS - message.time_usec / 1e6) ?? 0,
    ).toBeLessThan(0.35);
    expect(rig.flyTo(50).mock.usable(49).length).toBeGreaterThan(8);
  });

  slowTest('a computer that falls behind for good, however slowly, stops feeding', () => {
    const [rig, queue] = [inOutage(system), []];
    rig.flyTo(58, (frames) => {
      queue.push(frames);
      return Math.round(rig.mock.timeS / TICK_S) % 5 === 0 ? [] : queue.shift();
    });
    expect(rig.mock.usable(48.5)).toEqual([]);
    expect(rig.said()).toMatch(/read late/);
    expect(
      rig.flyTo(60, (frames) => [...queue.splice(0).flat(), ...frames]).mock.usable(59).length,
    ).toBeGreaterThan(8);
  });

  slowTest('a simulator that pauses, or runs slowly, is still fed', () => {
    const rig = inOutage(system);
    rig.wallS += 2;
    rig.flyTo(50, (frames) => ((rig.wallS += TICK_S), frames));
    expect(rig.mock.usable(47, 50).length).toBeGreaterThan(27);
  });

  slowTest.each([['SERVO_OUTPUT_RAW'], ['HIGHRES_IMU', 'RAW_IMU', 'SCALED_IMU']])(
    'without %s it feeds nothing',
    (...names) => {
      const rig = inOutage(system);
      rig.mock.muted = names;
      rig.flyTo(49).mock.muted = [];
      expect(rig.flyTo(52).mock.usable(46.7)).toEqual([]);
      expect(rig.said()).toMatch(/withheld: no (IMU samples|values of \w+) come/);
    },
  );

  slowTest('a second vehicle with the same id stops the feed', () => {
    const [rig, twin] = [inOutage(system), new MockAutopilot(system)];
    rig.flyTo(50, (frames) => [...frames, ...twin.tick()]);
    expect(rig.mock.usable(46.5)).toEqual([]);
    expect(rig.said()).toMatch(/two vehicles with one system id/);
  });

  slowTest('a receiver that jumps does not take the feed with it', () => {
    const rig = bench(system).flyTo(FLYING_S);
    rig.mock.alterFix = (fix) => ({ ...fix, lat: fix.lat + 30_000 });
    rig.flyTo(48).mock.hasGnss = false;
    expect(rig.flyTo(52).mock.usable(50).length).toBeGreaterThan(15);
    expectNoWrongSolution(rig);
  });

  slowTest(
    'it asks again for rates that a ground station has changed, and takes another IMU message if it must',
    () => {
      const rig = bench(system);
      rig.mock.muted = [isPx4 ? 'SCALED_IMU' : 'HIGHRES_IMU'];
      rig.flyTo(8).mock.forgetRates();
      rig.flyTo(15);
      const from = rig.recorded.length;
      rig.flyTo(17);
      const count = (id) => rig.recorded.slice(from).filter(([, frame]) => frame[7] === id).length;
      expect(Math.min(count(isPx4 ? 105 : 27), count(36))).toBeGreaterThan(75);
    },
  );

  it('it feeds nothing while the parameters are not known', () => {
    const rig = bench(system);
    rig.hears = false;
    rig.flyTo(5).hears = true;
    rig.mock.losesEvery = 1;
    expect(rig.flyTo(14).mock.feeds).toEqual([]);
    expect(rig.said()).toMatch(/not fully checked, and nothing is fed/);
    expect(rig.solutions.length).toBeGreaterThan(0);
  });
});

describe('it refuses', () => {
  it.each([
    [
      'ardupilot',
      { SERVO2_REVERSED: 0 },
      /SERVO2_REVERSED is 0, and was 1/,
      /servo2 moves the elevator the other way/,
    ],
    [
      'ardupilot',
      { SERVO1_FUNCTION: 21 },
      /SERVO1_FUNCTION is 21, and was 4/,
      /SERVO1_FUNCTION at 21.*does not drive the aileron/,
    ],
    ['ardupilot', { AHRS_ORIENTATION: 4 }, /AHRS_ORIENTATION is 4, and was 0/],
    ['px4', { PWM_MAIN_REV: 3 }, /PWM_MAIN_REV is 3, and was 2/],
    ['px4', { CA_SV_CS1_TYPE: 4 }, /CA_SV_CS1_TYPE is 4, and was 3/, /does not drive the elevator/],
    ['px4', { PWM_MAIN_FUNC3: 0 }, /PWM_MAIN_FUNC3 is 0/, /follows "motor1"/],
    ['px4', { SENS_BOARD_ROT: 2 }, /SENS_BOARD_ROT is 2/],
  ])('a set-up of %s with %j', (system, parameters, named, inferred) => {
    const options = { feeds: false };
    expect(() => bench(system, { parameters, options }).flyTo(2)).toThrow(named);
    if (inferred)
      expect(() =>
        bench(system, { parameters, options, platform: { recordsSetUp: false } }).flyTo(2),
      ).toThrow(inferred);
  });

  it.each(SYSTEMS)('no older platform whose set-up of %s is as it was', (system) => {
    expect(
      bench(system, { platform: { recordsSetUp: false } })
        .flyTo(2)
        .said(),
    ).toMatch(/the feed is (on|ready)/);
  });

  it.each([
    ['ardupilot', { GPS_AUTO_SWITCH: 1 }, /GPS_AUTO_SWITCH is 1.*prefer/],
    ['ardupilot', { GPS_AUTO_SWITCH: 2 }, /GPS_AUTO_SWITCH is 2.*blend/],
    ['ardupilot', { GPS_PRIMARY: 1 }, /GPS_PRIMARY is 1/],
    ['ardupilot', { EK3_AFFINITY: 3 }, /EK3_AFFINITY/],
    ['ardupilot', { GPS1_TYPE: 14 }, /GPS1_TYPE is 14.*come back/],
    ['ardupilot', { GPS2_TYPE: 1 }, /GPS2_TYPE is 1/],
    ['px4', { EKF2_AGP0_ID: 0 }, /EKF2_AGP0_ID at 1/],
  ])('to feed %s with %j, and only listens to it', (system, parameters, named) => {
    const rig = bench(system, { parameters });
    expect(() => rig.flyTo(2)).toThrow(named);
    expect(rig.mock.feeds).toEqual([]);
    expect(() => bench(system, { parameters, options: { feeds: false } }).flyTo(0.5)).not.toThrow();
  });

  it('to go on when a parameter changes, even unannounced', () => {
    const [announced, quiet] = [bench('ardupilot').flyTo(2), bench('ardupilot').flyTo(2)];
    announced.mock.set('GPS_AUTO_SWITCH', 2);
    expect(() => announced.flyTo(2.1)).toThrow(/blend/);
    quiet.flyTo(5, () => []).mock.parameters.GPS_PRIMARY = 1;
    expect(() => quiet.flyTo(5.5)).toThrow(/GPS_PRIMARY/);
    expect(quiet.mock.usable(2.1)).toEqual([]);
  });

  it.each([1, 2])('a feed that comes back as the GNSS of system %i', (systemId) => {
    const rig = bench('ardupilot').flyTo(22);
    const echo = () => {
      const { lat, lon, time_usec } = rig.mock.usable().at(-1).message;
      return oracleFrame({ name: 'GPS_RAW_INT', time_usec, fix_type: 3, lat, lon }, { systemId });
    };
    rig.mock.muted = systemId === 1 ? ['GPS_RAW_INT'] : [];
    expect(() => rig.flyTo(23, (frames) => [...frames, echo()])).toThrow(
      systemId === 1 ? /comes back/ : /system 2, takes our feed/,
    );
  });
});

slowTest("the second receiver's fixes, which are our own, never count as GNSS", () => {
  const rig = inOutage('ardupilot');
  const echo = () =>
    oracleFrame({
      ...rig.mock.usable().at(-1).message,
      name: 'GPS2_RAW',
      alt: 0,
      lat: rig.mock.usable().at(-1).message.lat + 1,
    });
  rig.flyTo(50, (frames) => [...frames, echo()]);
  expect(rig.solutions.at(-1).health.withoutGnssS).toBeGreaterThan(7);
  expect(readRecording(oracleTlog(rig.recorded), 'flight.tlog').gnss.timeS.at(-1)).toBeLessThan(
    START.weekS + FLYING_S,
  );
});

it('a key that passes on the link is not recorded', () => {
  const [rig, key] = [bench('ardupilot').flyTo(1), Buffer.alloc(32, 'secret')];
  rig.deliver([
    oracleFrame({ name: 'SETUP_SIGNING', secret_key: [...key] }),
    oracleFrame({ name: 'STATUSTEXT', text: 'kept' }),
  ]);
  rig.flyTo(1.5);
  expect([key, 'kept'].map((text) => oracleTlog(rig.recorded).includes(text))).toEqual([false, true]);
});
