import { bisectRight } from 'd3-array';
import { pressurePa, trueFromIndicated } from '../../src/earth/atmosphere.js';
import { offsetNedM } from '../../src/earth/wgs84.js';
import { parsePlatform, platformToYaml } from '../../src/files/platform-file.js';
import { rowOf } from '../../src/flight/series.js';
import { positionAt } from '../../src/flight/track.js';
import { DEGREE } from '../../src/math/vector.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { simulateFlight } from '../../src/simulate/simulate.js';
import { oracleFrame, oracleMessages, TYPES } from './mavlink-oracle.js';

// An autopilot that flies the demo's aircraft, with the habits of ArduPlane or of PX4. It knows no sockets.

export const SYSTEMS = ['ardupilot', 'px4'];
export const TICK_S = 0.02;
export const TAKE_OFF_S = 14;
/** The flight starts this long after boot, at this Unix time, which is this far into GPS week 2450. */
export const START = { bootS: 30, unixS: 1_797_743_000, weekS: 18_218 };
const LATENCY_S = 0.12;
const SEPARATION_M = 49.5;

export const mockFlight = (durationS) =>
  simulateFlight(DEMO_PLATFORM, {
    route: 'mapping',
    groundS: TAKE_OFF_S,
    durationS,
    windNedMps: [2, -1, 0],
    gnssRateHz: 5,
    gnssErrorTimeS: 20,
    ppk: false,
  });
let usualFlight;

const numbered = (name, values) => Object.fromEntries(values.map((value, i) => [name(i + 1), value]));
const SET_UPS = {
  ardupilot: {
    ...numbered((n) => `SERVO${n}_FUNCTION`, [4, 19, 70, 21]),
    ...numbered((n) => `SERVO${n}_REVERSED`, [0, 1, 0, 0]),
    AHRS_ORIENTATION: 0,
  },
  px4: {
    ...numbered((n) => `PWM_MAIN_FUNC${n}`, [201, 202, 101, 203]),
    ...numbered((n) => `PWM_MAIN_MIN${n}`, [1100, 1100, 1000, 1100]),
    ...numbered((n) => `PWM_MAIN_MAX${n}`, [1900, 1900, 2000, 1900]),
    ...numbered((n) => `CA_SV_CS${n - 1}_TYPE`, [15, 3, 4]),
    PWM_MAIN_REV: 2,
    SENS_BOARD_ROT: 0,
  },
};
const OTHER_PARAMETERS = {
  ardupilot: {
    SCHED_LOOP_RATE: 50,
    ARSPD_RATIO: 2.2,
    GPS1_TYPE: 1,
    GPS2_TYPE: 14,
    GPS_AUTO_SWITCH: 4,
    GPS_PRIMARY: 0,
    GPS2_DELAY_MS: 20,
    EK3_AFFINITY: 0,
  },
  px4: { EKF2_GPS_DELAY: 120, EKF2_AGP0_CTRL: 1, EKF2_AGP0_ID: 1, CA_AIRFRAME: 1 },
};

/** The text of the platform file that a calibration on this autopilot's logs would give. */
export function mockPlatform(system, { recordsSetUp = true } = {}) {
  const { actuators, sensors } = DEMO_PLATFORM;
  const onPins = (name, pin) => ({
    ...actuators[name],
    channels: { [`servo${pin}`]: Object.values(actuators[name].channels)[0] },
  });
  const normalised = (name, channel, weight = 1) => ({
    ...actuators[name],
    channels: { [channel]: weight },
    shift: 0,
  });
  const isPx4 = system === 'px4';
  const platform = {
    ...DEMO_PLATFORM,
    actuators: isPx4
      ? {
          propeller: normalised('propeller', 'motor1', 1100),
          aileron: normalised('aileron', 'servo1'),
          elevator: normalised('elevator', 'servo2'),
          rudder: normalised('rudder', 'servo3'),
        }
      : {
          propeller: onPins('propeller', 3),
          aileron: onPins('aileron', 1),
          elevator: onPins('elevator', 2),
          rudder: onPins('rudder', 4),
        },
    sensors: {
      ...sensors,
      mag: {
        ...sensors.mag,
        ...(isPx4 ? { motorChannel: 'motor1', motorRange: [0, 1] } : { motorChannel: 'servo3' }),
      },
    },
  };
  const autopilot = {
    system,
    gnssLatencyS: LATENCY_S,
    airspeedSetting: isPx4 ? 1 : 2.2,
    setUp: recordsSetUp ? SET_UPS[system] : undefined,
  };
  return platformToYaml(platform, {
    provenance: { programVersion: '0', simulatedFlights: [], inputs: [], autopilot },
  });
}

export const mockPlatformFile = (...given) => parsePlatform(mockPlatform(...given), 'mock.yaml');

export class MockAutopilot {
  /** In the flight. */
  timeS = 0;
  bootS = START.bootS;
  hasGnss = true;
  /** Messages that it does not send, and the share of parameters that get lost. */
  muted = [];
  losesEvery = Infinity;
  /** Changes a fix before it is sent. */
  alterFix = (fix) => fix;
  /** All that it was sent, and of that the feed with its true error. */
  received = [];
  feeds = [];
  input = {};
  #ticks = 0;
  #intervalsS = {};
  #dueS = {};
  #replies = [];
  #sentFix = -1;
  #parametersSent = 0;

  constructor(system, { parameters, simulation = (usualFlight ??= mockFlight(75)), ...sender } = {}) {
    Object.assign(this, {
      system,
      simulation,
      sender,
      parameters: { ...SET_UPS[system], ...OTHER_PARAMETERS[system], ...parameters },
    });
    this.forgetRates();
  }

  /** As a ground station's request does. */
  forgetRates() {
    const usual = [
      'SYSTEM_TIME',
      'GPS_RAW_INT',
      'SCALED_PRESSURE',
      'SERVO_OUTPUT_RAW',
      'ATTITUDE',
      this.system === 'px4' ? 'HIGHRES_IMU' : 'RAW_IMU',
    ];
    this.#intervalsS = { HEARTBEAT: 1, ...Object.fromEntries(usual.map((name) => [name, 0.25])) };
  }

  reboot() {
    this.bootS = 2 - this.timeS;
    this.forgetRates();
  }

  set(name, value) {
    this.parameters[name] = value;
    this.#replies.push(name);
  }

  /** The feeds that an autopilot would fly on, between two times of the flight. */
  usable(fromS = -Infinity, toS = Infinity) {
    return this.feeds.filter(({ isUsable, timeS }) => isUsable && timeS >= fromS && timeS <= toS);
  }

  receive(bytes) {
    for (const message of oracleMessages(bytes, this.input)) {
      const { name, param_index, param_id, param1, param2 } = message;
      const names = Object.keys(this.parameters);
      this.received.push(message);
      if (name === 'PARAM_REQUEST_LIST') this.#replies.push(...names);
      else if (name === 'PARAM_REQUEST_READ')
        this.#replies.push(param_index < 0 ? param_id : names[param_index]);
      else if (
        name === 'COMMAND_LONG' &&
        message.command === 511 &&
        (this.system === 'px4' || param2 >= 25_000)
      )
        this.#intervalsS[Object.keys(TYPES).find((each) => TYPES[each].MSG_ID === param1)] = param2 / 1e6;
      else if (name === 'GPS_INPUT' || name === 'GLOBAL_POSITION_SENSOR') {
        // Where the link is asynchronous, the solution's own stamp tells what it should be.
        const timeS =
          this.trustsStamps && message.time_usec ? message.time_usec / 1e6 - this.bootS : this.timeS;
        const place = {
          latitudeRad: (message.lat / 1e7) * DEGREE,
          longitudeRad: (message.lon / 1e7) * DEGREE,
          heightM: message.alt + SEPARATION_M,
        };
        const [north, east, downM] = offsetNedM(positionAt(this.simulation.truth, timeS), place);
        const isUsable = name === 'GPS_INPUT' ? message.fix_type >= 2 : message.flags === 0;
        this.feeds.push({
          message,
          timeS,
          isUsable,
          errorM: Math.hypot(north, east),
          downM,
          sigmaM: message.horiz_accuracy ?? message.eph,
        });
      }
    }
  }

  /** Flies on by one tick, and gives the frames of it. */
  tick() {
    this.timeS = ++this.#ticks * TICK_S;
    const messages = Object.entries(this.#intervalsS).flatMap(([name, intervalS]) => {
      const dueS = this.#dueS[name] ?? 0;
      if (this.timeS < dueS - 1e-6 || this.muted.includes(name)) return [];
      this.#dueS[name] = Math.max(dueS + intervalS, this.timeS);
      const fields = this.#fieldsOf(name);
      return fields ? [{ name, ...fields }] : [];
    });
    const parameters = this.#replies
      .splice(0, 8)
      .filter((name) => name in this.parameters && ++this.#parametersSent % this.losesEvery !== 0);
    return [...messages, ...parameters.map((name) => this.#parameter(name))].map((message) =>
      oracleFrame(message, this.sender),
    );
  }

  #parameter(name) {
    const [names, value] = [Object.keys(this.parameters), this.parameters[name]];
    const isPacked = this.system === 'px4' && name !== 'EKF2_GPS_DELAY';
    const param_value = isPacked ? new Float32Array(Int32Array.of(value).buffer)[0] : value;
    return {
      name: 'PARAM_VALUE',
      param_id: name,
      param_value,
      param_type: name === 'EKF2_GPS_DELAY' ? 9 : 6,
      param_count: names.length,
      param_index: names.indexOf(name),
    };
  }

  #fieldsOf(name) {
    const { timeS, simulation } = this;
    const { imu, gnss, mag, baro, airspeed, commands } = simulation.flight;
    const [isPx4, bootUs] = [this.system === 'px4', Math.round(1e6 * (timeS + this.bootS))];
    const stamps = { time_usec: bootUs, time_boot_ms: Math.floor(bootUs / 1000) };
    const row = (stream, atS = timeS) => Math.max(0, bisectRight(stream.timeS, atS + 1e-6) - 1);
    const axes = (suffix, values, factor, cut = Number) =>
      Object.fromEntries(values.map((value, i) => ['xyz'[i] + suffix, cut(value * factor)]));
    const [force, rate, fieldUt] = [
      rowOf(imu.specificForceMps2, row(imu)),
      rowOf(imu.angularRateRadps, row(imu)),
      rowOf(mag.fieldUt, row(mag)),
    ];
    const degrees = ({ latitudeRad, longitudeRad }) => ({
      lat: (1e7 * latitudeRad) / DEGREE,
      lon: (1e7 * longitudeRad) / DEGREE,
    });
    switch (name) {
      case 'HEARTBEAT':
        return { type: 1, autopilot: isPx4 ? 12 : 3, base_mode: timeS > TAKE_OFF_S - 1 ? 128 : 0 };
      case 'SYSTEM_TIME':
        return { ...stamps, time_unix_usec: 1e6 * (START.unixS + timeS - LATENCY_S) };
      case 'HIGHRES_IMU':
        return {
          ...stamps,
          ...axes('acc', force, 1),
          ...axes('gyro', rate, 1),
          ...axes('mag', fieldUt, isPx4 ? 0.01 : 1e4),
        };
      case 'RAW_IMU':
      case 'SCALED_IMU':
        // PX4's compass is raw here.
        return {
          ...stamps,
          ...axes('acc', force, 1000 / 9.80665, Math.trunc),
          ...axes('gyro', rate, 1000, Math.trunc),
          ...axes('mag', fieldUt, isPx4 ? -10 : 10, Math.trunc),
        };
      case 'SERVO_OUTPUT_RAW': {
        const pulsesUs = ['aileron', 'elevator', 'throttle', 'rudder'].map(
          (channel) => commands.get(channel).values[row(commands.get(channel))],
        );
        return { time_usec: bootUs % 2 ** 32, ...numbered((n) => `servo${n}_raw`, pulsesUs) };
      }
      case 'SCALED_PRESSURE': {
        const altitudeM = baro.altitudeM[row(baro)];
        const indicatedMps =
          airspeed.speedMps[row(airspeed)] / (airspeed.kind === 'true' ? trueFromIndicated(altitudeM) : 1);
        return {
          ...stamps,
          press_abs: pressurePa(altitudeM) / 100,
          press_diff: indicatedMps ** 2 / (isPx4 ? 2 / 1.225 : this.parameters.ARSPD_RATIO) / 100,
        };
      }
      case 'GLOBAL_POSITION_INT':
        return { ...stamps, ...degrees(positionAt(simulation.truth, timeS)) };
      case 'GPS_RAW_INT': {
        const fix = row(gnss, timeS - LATENCY_S);
        if ((isPx4 && fix === this.#sentFix) || timeS < gnss.timeS[0] + LATENCY_S - 1e-6) return undefined;
        this.#sentFix = fix;
        const [north, east] = rowOf(gnss.velocityNedMps, fix);
        return this.alterFix({
          time_usec: 1e6 * (gnss.timeS[fix] + (isPx4 ? START.unixS : this.bootS + LATENCY_S)),
          fix_type: this.hasGnss ? 3 : 1,
          ...(this.hasGnss &&
            degrees({ latitudeRad: gnss.latitudeRad[fix], longitudeRad: gnss.longitudeRad[fix] })),
          alt: 1000 * (gnss.heightM[fix] - SEPARATION_M),
          alt_ellipsoid: 1000 * gnss.heightM[fix],
          vel: 100 * Math.hypot(north, east),
          cog: Math.round(100 * (Math.atan2(east, north) / DEGREE + 360)) % 36_000,
          h_acc: 1400,
          v_acc: 2000,
        });
      }
      default:
        return name === 'ATTITUDE' ? stamps : undefined;
    }
  }
}
