import type { Vec3 } from '../math/vector.js';
import type { Given } from './given.js';
import type {
  Actuator,
  Airframe,
  CoefficientMode,
  Platform,
  ProcessNoise,
  Sensors,
  StateModes,
} from './platform.js';
import type { ByActuator } from './terms.js';

/** Steady states measured on the bench for several values of one channel. */
export interface BenchMeasurements {
  readonly channel: string;
  readonly points: readonly (readonly [command: number, state: number])[];
}

/** Has `channels` or `bench`. A delay or lag that is given is where its estimate starts; the other figures are held. */
export interface ActuatorSettings extends Partial<Actuator> {
  readonly bench?: BenchMeasurements;
}

/** Naming a coefficient puts its term in the model, unless it is `omit`ted. */
export interface CoefficientSettings {
  readonly value?: number;
  readonly sigma?: number;
  /** Held at `value`, or at its prior where there is none. */
  readonly fixed?: boolean;
  readonly omit?: boolean;
}

export interface OutageSettings {
  readonly durationS: number;
  /** From the outage's end to the flight's; zero cuts the last `durationS`. Absent: as late as is fair. */
  readonly beforeEndS?: number;
}

/** The largest horizontal error that the user accepts in so long without GNSS. */
export interface Requirement {
  readonly errorM: number;
  readonly outageS: number;
}

export const DEFAULT_OUTAGE: OutageSettings = { durationS: 180 };

/** What the user knows before calibrating: a calibration file without its paths. */
export interface Calibration {
  readonly name: string;
  readonly airframe: Airframe;
  /** Where given, lever-arms and this point are all measured from one datum. */
  readonly centreOfMassM?: Vec3;
  /** Noise figures that are given are where their estimates start. */
  readonly sensors: Given<Sensors>;
  readonly actuators: ByActuator<ActuatorSettings>;
  readonly coefficients: Readonly<Record<string, CoefficientSettings>>;
  /** An earlier platform, to be updated by these flights. */
  readonly prior?: Platform;
  /** Figures that are given are held; the others come from the data. */
  readonly processNoise: Given<ProcessNoise>;
  readonly states: Partial<StateModes>;
  readonly coefficientMode?: CoefficientMode;
  readonly outage: OutageSettings;
  readonly requirement?: Requirement;
}
