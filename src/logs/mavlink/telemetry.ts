import { pressureAltitudeM } from '../../earth/atmosphere.js';
import { STANDARD_GRAVITY_MPS2 } from '../../earth/wgs84.js';
import { CURRENT_CHANNEL, SUPPLY_CHANNEL } from '../../flight/flight.js';
import { minus, norm, scaled, triple, type Vec3 } from '../../math/vector.js';
import type { Sample } from '../../navigation/input/samples.js';
import type { ImuSample } from '../../navigation/sensors/imu.js';
import { TARGET_PERIOD_S } from '../autopilot/commands.js';
import { UT_PER_MILLIGAUSS } from '../dataflash/ardupilot-compass.js';
import { UT_PER_GAUSS } from '../ulog/px4-compass.js';
import { COPY_S } from './boot-clock.js';
import { dialectOf, type Dialect, type ImuMessageName } from './dialect.js';
import { FixReader, type Echoes } from './fixes.js';
import { SERVO_FIELDS, type Message } from './messages.js';
import { servoChannelsOf, type ServoChannel } from './servo-channels.js';
import type { Configuration } from './vehicle.js';

/** Slow sensors are read at 10 Hz, so a value that repeats sooner than this is the same reading. */
const REPEAT_S = 0.15;
/** Commands are filled in across steps of up to this, which a navigator can still wait for. */
const LONGEST_FILLED_S = 0.15;
/** A source that has been silent for this long, and for three of its periods, gives way to another. */
const SILENT_S = 0.3;
/** Of two IMU messages, the better one is used unless it is this many times slower. */
const SLOWER = 2.5;
const PITOT_BIT = 0x10;
const [UNKNOWN_MV, UNKNOWN_CA] = [65535, -1];
/** The Earth's field is 0.25 to 0.65 gauss, and the air's pressure at most 1100 hPa. */
const [MOST_GAUSS, MOST_HPA] = [100, 2000];

/** The whole numbers are cut off and not rounded. */
const restored = (count: number): number => count + Math.sign(count) / 2;

/** The one mapping from an autopilot's messages to samples, live or from a telemetry log. It serves one boot, and never looks ahead. */
export class Telemetry {
  readonly dialect: Dialect;
  readonly fixes: FixReader;
  private readonly channels: readonly ServoChannel[];
  private readonly lasts = new Map<string, { timeS: number; value: number }>();
  private readonly imus = new Map<ImuMessageName, { lastS: number; periodS: number }>();
  private imuName: ImuMessageName | undefined;
  private lastImu: ImuSample | undefined;
  private currentA = 0;
  private pitotIsHealthy = true;
  private pressureHeardS = -Infinity;

  constructor(
    private readonly vehicle: Configuration,
    private readonly echoes: Echoes,
    /** A command that `isFilledIn` lies between two that were sent. */
    private readonly emit: (sample: Sample, isFilledIn?: boolean) => void,
  ) {
    this.dialect = dialectOf(vehicle);
    this.fixes = new FixReader(this.dialect);
    this.channels = servoChannelsOf(vehicle);
  }

  take(message: Message, timeS: number): void {
    switch (message.name) {
      case 'GPS_RAW_INT':
      case 'GPS2_RAW': {
        const fix =
          message.name === this.dialect.fixes && !this.echoes.has(message) && this.fixes.read(message, timeS);
        return fix ? this.emit(fix) : undefined;
      }
      case 'SYSTEM_TIME':
        return this.fixes.takeTime(message);
      case 'HIGHRES_IMU':
      case 'RAW_IMU':
      case 'SCALED_IMU':
        return this.takeImu(message, timeS);
      case 'SCALED_PRESSURE':
      case 'SCALED_PRESSURE2':
        this.pressureHeardS = timeS;
        if (message.name === 'SCALED_PRESSURE') this.takeBaro(100 * message.press_abs, timeS);
        return message.name === this.dialect.pitot
          ? this.takePitot(100 * message.press_diff, timeS)
          : undefined;
      case 'SERVO_OUTPUT_RAW':
        for (const { channel, port, pin, valueOf } of this.channels) {
          const pulseUs = message[SERVO_FIELDS[pin]];
          // Zero means no pulses, as before the safety switch is pressed.
          if (port === message.port && pulseUs !== 0) this.command(channel, valueOf(pulseUs), timeS, true);
        }
        return;
      case 'SYS_STATUS':
        return this.takeStatus(message, timeS);
      case 'RPM':
        return [message.rpm1, message.rpm2].forEach(
          (rpm, i) => rpm >= 0 && this.command(`rpm${i + 1}`, rpm, timeS),
        );
      case 'RAW_RPM':
        return this.command(`rpm${message.index + 1}`, message.frequency, timeS);
      case 'ESC_TELEMETRY_1_TO_4':
      case 'ESC_TELEMETRY_5_TO_8':
      case 'ESC_STATUS': {
        const first = 'index' in message ? message.index : message.name === 'ESC_TELEMETRY_1_TO_4' ? 0 : 4;
        return message.rpm.forEach((rpm, i) => this.command(`esc${first + i + 1}_rpm`, rpm, timeS));
      }
    }
  }

  /** Keeps the stream's last reading, and tells whether this one is another. */
  private isNew(stream: string, timeS: number, value: number, repeatS = 0): boolean {
    const last = this.lasts.get(stream);
    const stepS = timeS - (last?.timeS ?? -Infinity);
    if (!(stepS > 0 || stepS < -COPY_S) || (value === last?.value && Math.abs(stepS) < repeatS)) return false;
    this.lasts.set(stream, { timeS, value });
    return true;
  }

  private command(channel: string, value: number, timeS: number, fills = false): void {
    const last = this.lasts.get(channel);
    if (!this.isNew(channel, timeS, value)) return;
    // Held across a lost or skipped message, a command would lag and jump.
    const stepS = last && fills ? timeS - last.timeS : 0;
    const parts = stepS < LONGEST_FILLED_S ? Math.round(stepS / TARGET_PERIOD_S) : 1;
    for (let part = 1; last && part < parts; part++) {
      const share = part / parts;
      this.emit(
        {
          kind: 'command',
          timeS: last.timeS + share * stepS,
          channel,
          value: last.value + share * (value - last.value),
        },
        true,
      );
    }
    this.emit({ kind: 'command', timeS, channel, value });
  }

  /** Whether this is the IMU message to use: the best of those that come fast enough. */
  private isChosen(name: ImuMessageName, timeS: number): boolean {
    const { imus, dialect } = this;
    const own = imus.get(name) ?? { lastS: NaN, periodS: NaN };
    const stepS = Math.min(timeS - own.lastS, 1);
    if (stepS > 0) own.periodS = own.periodS + 0.2 * (stepS - own.periodS) || stepS;
    own.lastS = timeS;
    imus.set(name, own);
    const used = imus.get((this.imuName ??= name))!;
    const isBetter = dialect.imus.indexOf(name) < dialect.imus.indexOf(this.imuName);
    // The two limits differ, so that the messages do not take turns.
    const isFastEnough = own.periodS < used.periodS * (isBetter ? SLOWER / 2 : 1 / SLOWER);
    if (isFastEnough || timeS - used.lastS > Math.max(SILENT_S, 3 * used.periodS || 0)) this.imuName = name;
    return this.imuName === name;
  }

  private takeImu(message: Message<ImuMessageName>, timeS: number): void {
    const { name, xacc, yacc, zacc, xgyro, ygyro, zgyro, xmag, ymag, zmag } = message;
    if (!this.dialect.imus.includes(name) || ('id' in message && message.id !== 0)) return;
    const [isChosen, isPx4] = [this.isChosen(name, timeS), this.vehicle.system === 'px4'];
    const inSi = (values: Vec3, unit: number): Vec3 =>
      name === 'HIGHRES_IMU' ? values : triple((axis) => unit * restored(values[axis]));
    if (isChosen && this.isNew('imu', timeS, NaN))
      this.emitImu({
        kind: 'imu',
        timeS,
        specificForceMps2: inSi([xacc, yacc, zacc], STANDARD_GRAVITY_MPS2 / 1e3),
        angularRateRadps: inSi([xgyro, ygyro, zgyro], 1e-3),
      });

    // PX4's other message has a compass that is neither calibrated nor turned. ArduPilot's floats are a million times too large.
    const field = inSi([xmag, ymag, zmag], UT_PER_MILLIGAUSS);
    const size = norm(field);
    if ((isPx4 ? name === 'HIGHRES_IMU' : isChosen) && size > 0 && this.isNew('mag', timeS, size, REPEAT_S)) {
      const unitUt = name !== 'HIGHRES_IMU' ? 1 : size < MOST_GAUSS ? UT_PER_GAUSS : UT_PER_GAUSS / 1e6;
      this.emit({
        kind: 'mag',
        timeS,
        fieldUt: minus(scaled(field, unitUt), scaled(this.dialect.compensationUtPerA, this.currentA)),
      });
    }
    if (message.name !== 'HIGHRES_IMU' || !isPx4 || timeS - this.pressureHeardS < 1) return;
    const unitPa = message.abs_pressure < MOST_HPA ? 100 : 1;
    this.takeBaro(unitPa * message.abs_pressure, timeS);
    this.takePitot(unitPa * message.diff_pressure, timeS);
  }

  /** Both triads at the instant that the later one describes. The other is read back towards its last sample. */
  private emitImu(sample: ImuSample): void {
    const { accelerometer = 0, gyro = 0 } = this.dialect.lagsS;
    const [lagS, last] = [Math.max(accelerometer, gyro), this.lastImu ?? sample];
    this.lastImu = sample;
    const readBack = (key: 'specificForceMps2' | 'angularRateRadps', ownLagS: number): Vec3 => {
      if (ownLagS === lagS || sample.timeS <= last.timeS) return sample[key];
      const share = Math.min(1, (lagS - ownLagS) / (sample.timeS - last.timeS));
      return triple((axis) => sample[key][axis] + share * (last[key][axis] - sample[key][axis]));
    };
    this.emit({
      kind: 'imu',
      timeS: sample.timeS - lagS,
      specificForceMps2: readBack('specificForceMps2', accelerometer),
      angularRateRadps: readBack('angularRateRadps', gyro),
    });
  }

  private takeBaro(pressurePa: number, timeS: number): void {
    if (pressurePa > 0 && this.isNew('baro', timeS, pressurePa, REPEAT_S))
      this.emit({
        kind: 'baro',
        timeS: timeS - (this.dialect.lagsS.barometer ?? 0),
        altitudeM: pressureAltitudeM(pressurePa),
      });
  }

  /** From the pressure and one ratio, since the autopilot's own airspeed may be an estimate, or be fitted to GNSS. */
  private takePitot(pressurePa: number, timeS: number): void {
    if (pressurePa === 0 || !this.pitotIsHealthy || !this.isNew('airspeed', timeS, pressurePa, REPEAT_S))
      return;
    const speedMps = Math.sign(pressurePa) * Math.sqrt(this.dialect.airspeedRatio * Math.abs(pressurePa));
    this.emit({
      kind: 'airspeed',
      timeS: timeS - (this.dialect.lagsS.pitot ?? 0),
      speedMps,
      indicated: true,
    });
  }

  private takeStatus(status: Message<'SYS_STATUS'>, timeS: number): void {
    const {
      onboard_control_sensors_enabled: enabled,
      onboard_control_sensors_health: healthy,
      voltage_battery: mV,
      current_battery: cA,
    } = status;
    this.pitotIsHealthy = (enabled & ~healthy & PITOT_BIT) === 0;
    if (mV > 0 && mV !== UNKNOWN_MV) this.command(SUPPLY_CHANNEL, mV / 1e3, timeS);
    if (cA !== UNKNOWN_CA) this.command(CURRENT_CHANNEL, (this.currentA = cA / 100), timeS);
  }
}
