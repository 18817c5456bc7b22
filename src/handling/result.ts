import type { Loading } from '../flight/loading.js';
import type { Estimate } from '../math/estimate.js';
import type { LiftDevices } from '../model/trim.js';

/** Why a figure is less sure than a measurement. */
export type Doubt = 'not-determined' | 'outside-envelope' | 'guessed-inertia' | 'assumed-propeller';

export interface Figure extends Estimate {
  /** Holds the truth 19 times in 20. That of a glide ratio is lopsided, and may have no upper end. */
  readonly interval: readonly [low: number, high: number];
  readonly doubts: readonly Doubt[];
}

export interface AnalyseOptions extends LiftDevices {
  /** True airspeed. Absent: the mean flown, scaled to the same lift coefficient at this density and mass. */
  readonly airspeedMps?: number;
  /** Absent: the mean flown. */
  readonly airDensityKgpm3?: number;
  readonly loading?: Loading;
}

/** In textbook signs, about the centre of mass as loaded. */
export interface Derivative extends Figure {
  /** Such as `Cm_α`. */
  readonly name: string;
  /** Its name in the platform file. */
  readonly coefficient: string;
  /** Such as `per rad`, or `per throw` for a surface whose angle is not known. */
  readonly unit: string;
  /** For small aircraft of this layout and aspect ratio. */
  readonly usual: readonly [low: number, high: number];
}

/** Of MIL-F-8785C: 1 is good, 2 adequate and 3 controllable. 4 stands for worse. */
export type Level = 1 | 2 | 3 | 4;

interface Rated {
  readonly stable: boolean;
  readonly level: Level;
  /** Within the intervals. */
  readonly levelRange: readonly [best: Level, worst: Level];
  /** With no negative imaginary part: one, or the two of a pair that does not oscillate. */
  readonly poles: readonly { readonly realPerS: number; readonly imaginaryRadps: number }[];
}

export interface Oscillation extends Rated {
  /** Undamped. */
  readonly frequencyRadps: Figure;
  readonly damping: Figure;
}

export interface Subsidence extends Rated {
  /** Positive where it grows. */
  readonly rootPerS: Figure;
}

export interface Modes {
  readonly shortPeriod: Oscillation;
  readonly phugoid: Oscillation;
  readonly dutchRoll: Oscillation;
  readonly roll: Subsidence;
  readonly spiral: Subsidence;
}

/** dx/dt = A x + B u, for small departures from the trim. */
export interface LinearModel {
  readonly states: readonly string[];
  readonly stateUnits: readonly string[];
  readonly stateTrim: readonly number[];
  /** The actuators' own positions, which follow their commands with a delay and a lag. */
  readonly inputs: readonly string[];
  readonly inputUnits: readonly string[];
  readonly inputTrim: readonly number[];
  readonly inputDelayS: readonly number[];
  readonly inputTimeConstantS: readonly number[];
  readonly A: readonly (readonly number[])[];
  readonly B: readonly (readonly number[])[];
}

export interface Glide {
  readonly ratio: Figure;
  readonly airspeedMps: Figure;
}

/** Trimmed and steady, with propellers that neither push nor brake. */
export interface PolarPoint {
  readonly airspeedMps: number;
  readonly liftCoefficient: number;
  readonly dragCoefficient: Figure;
  readonly sinkMps: Figure;
}

export interface Power {
  /** What the battery gives, or without logged current the drag times the airspeed, which leaves out all losses. */
  readonly source: 'battery' | 'thrust';
  /** In level flight, at the airspeeds flown. */
  readonly curve: readonly { readonly airspeedMps: number; readonly powerW: Figure }[];
  /** At the airspeed analysed. Distances are in still air. */
  readonly cruise: { readonly powerW: Figure; readonly energyWhPerKm: Figure };
  readonly bestRange: { readonly airspeedMps: Figure; readonly energyWhPerKm: Figure };
  readonly bestEndurance: { readonly airspeedMps: Figure; readonly powerW: Figure };
}

/** What has no answer for this model, such as the best glide of a polar with negative drag, is absent. */
export interface Performance {
  /** At the airspeeds flown. */
  readonly polar: readonly PolarPoint[];
  /** Of the airframe: with propellers that neither push nor brake. */
  readonly bestGlide?: Glide;
  readonly leastSink?: { readonly sinkMps: Figure; readonly airspeedMps: Figure };
  /** With the drag of the propeller as it was with the motor off. Only where the flights had such a glide. */
  readonly motorOffGlide?: Glide;
  /** Not of a glider. */
  readonly power?: Power;
}

export interface Stability {
  /** -Cm_α / CL_α, in mean chords, with the surfaces held. */
  readonly staticMargin: Figure;
  /** Behind the centre of mass as loaded. It is the aft limit of a stable balance. */
  readonly neutralPointAftM: Figure;
  /** Ahead of it: where full elevator just holds the slowest airspeed flown. */
  readonly forwardLimitM?: Figure;
}

export interface Analysis extends Stability, Performance {
  readonly name: string;
  readonly airspeedMps: number;
  readonly airDensityKgpm3: number;
  readonly massKg: number;
  /** The airspeeds, at this density and loading, that the calibration flights cover. Absent without an envelope. */
  readonly flownAirspeedsMps?: readonly [slowest: number, fastest: number];
  /** What lies beyond the flights in this trim, such as `airspeed` or `elevator`. */
  readonly outsideEnvelope: readonly string[];
  /** Level, or a glider's glide. It lists the actuators that the aircraft has. */
  readonly trim: Readonly<
    Record<'alphaRad', Figure> &
      Partial<Record<'elevator' | 'aileron' | 'rudder' | 'propellerRadps' | 'sinkMps', Figure>>
  >;
  readonly modes: Modes;
  readonly derivatives: readonly Derivative[];
  readonly linearModel: LinearModel;
}
