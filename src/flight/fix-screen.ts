import { max, median, minIndex } from 'd3-array';
import { offsetNedM, type Geodetic } from '../earth/wgs84.js';
import { minus, norm, plus, scaled, triple, ZERO3, type Vec3 } from '../math/vector.js';
import {
  GAP_S,
  HARDEST_TURN_MPS2,
  JUMP_SIGMAS,
  LEAST_SIGMA_M,
  LONGEST_DISPLACEMENT_S,
  MOVING_MPS,
  STAMP_JITTER_S,
} from './thresholds.js';

/** One row of a receiver. */
export interface Fix extends Geodetic {
  readonly timeS: number;
  readonly velocityNedMps?: Vec3;
  readonly sigmaHorizontalM?: number;
  readonly sigmaVerticalM?: number;
  readonly sigmaClimbMps?: number;
}

/** Fixes that continue each other. The aircraft cannot jump, so of two such tracks one is false. */
export interface FixTrack {
  /** From the first track since the last gap. */
  readonly offsetNedM: Vec3;
  durationS: number;
}

export interface ScreenedFix {
  /** The logger wrote the last fix again, although the aircraft moved on. */
  readonly repeated: boolean;
  /** False also for the three zeros that receivers write in place of a velocity. */
  readonly hasVelocity: boolean;
  readonly track: FixTrack;
  /** All tracks since the last gap. The list grows as later fixes jump. */
  readonly tracks: readonly FixTrack[];
}

/** A jammed receiver starts a new one with every fix. */
const MOST_TRACKS = 100;

const samePlace = (a: Geodetic, b: Geodetic): boolean =>
  a.latitudeRad === b.latitudeRad && a.longitudeRad === b.longitudeRad && a.heightM === b.heightM;

/** By what is known so far: whether another track has lasted longer than this fix's. */
export const isDisplaced = ({ track, tracks }: ScreenedFix): boolean =>
  track.durationS < Math.min(LONGEST_DISPLACEMENT_S, max(tracks, ({ durationS }) => durationS) ?? 0);

/** Holds each fix against those before it. It needs no filter, so it is as sharp after a minute as after a second. */
export class FixScreen {
  private last: Fix | undefined;
  private lastSpeedMps = 0;
  /** From the last three steps of position; their median is blind to one jump. */
  private stepVelocitiesNedMps: Vec3[] = [];
  private track: FixTrack = { offsetNedM: ZERO3, durationS: 0 };
  private tracks = [this.track];

  screen(fix: Fix): ScreenedFix {
    const { last } = this;
    const moving = this.lastSpeedMps > MOVING_MPS;
    if (last && moving && samePlace(last, fix))
      return { repeated: true, hasVelocity: false, track: this.track, tracks: this.tracks };

    const stepS = last ? fix.timeS - last.timeS : Infinity;
    const stepNedM = last ? offsetNedM(last, fix) : ZERO3;
    const travels = moving || (this.stepVelocitiesNedMps.length === 0 && norm(stepNedM) > MOVING_MPS * stepS);
    const isBlank = travels && fix.velocityNedMps?.every((part) => part === 0);
    const velocityNedMps = isBlank ? undefined : fix.velocityNedMps;
    this.last = { ...fix, velocityNedMps };
    if (!last || stepS > GAP_S) {
      this.track = { offsetNedM: ZERO3, durationS: 0 };
      [this.tracks, this.stepVelocitiesNedMps] = [[this.track], []];
    } else if (stepS > 0) {
      this.follow(last, this.last, stepNedM);
      this.stepVelocitiesNedMps = [...this.stepVelocitiesNedMps.slice(-2), scaled(stepNedM, 1 / stepS)];
    }
    this.lastSpeedMps = norm(velocityNedMps ?? this.recentVelocityNedMps());
    return { repeated: false, hasVelocity: !!velocityNedMps, track: this.track, tracks: this.tracks };
  }

  private recentVelocityNedMps(): Vec3 {
    return triple((axis) => median(this.stepVelocitiesNedMps, (velocity) => velocity[axis]) ?? 0);
  }

  /** Moves to another track if the step is one that no aircraft could have flown. */
  private follow(from: Fix, to: Fix, stepNedM: Vec3): void {
    const stepS = to.timeS - from.timeS;
    this.track.durationS += stepS;
    const told = from.velocityNedMps && to.velocityNedMps && plus(from.velocityNedMps, to.velocityNedMps);
    if (!told && this.stepVelocitiesNedMps.length < 3) return;
    const velocityNedMps = told ? scaled(told, 0.5) : this.recentVelocityNedMps();
    const speedMps = norm(velocityNedMps);
    // Without a velocity the aircraft may have turned right round; and a false alarm is costly, so that counts twice.
    const turnedMps = told
      ? norm(minus(to.velocityNedMps as Vec3, velocityNedMps))
      : 2 * Math.min(2 * speedMps, HARDEST_TURN_MPS2 * stepS);
    const roomM = turnedMps * stepS + speedMps * STAMP_JITTER_S;
    const noiseM = (key: 'sigmaHorizontalM' | 'sigmaVerticalM', leastM: number): number =>
      JUMP_SIGMAS * Math.max(leastM, from[key] ?? 0, to[key] ?? 0);
    const horizontalM = roomM + noiseM('sigmaHorizontalM', LEAST_SIGMA_M.horizontal);
    const verticalM = roomM + noiseM('sigmaVerticalM', LEAST_SIGMA_M.vertical);
    const size = ([north, east, down]: Vec3): number =>
      Math.hypot(north / horizontalM, east / horizontalM, down / verticalM);
    const jumpNedM = minus(stepNedM, scaled(velocityNedMps, stepS));
    const offset = plus(this.track.offsetNedM, jumpNedM);
    // A jump back ends near a known track, also where noise leaves it just too small to count by itself.
    const known = this.tracks.find(
      ({ offsetNedM: other }) => size(minus(offset, other)) < size(jumpNedM) / 2 && size(jumpNedM) > 0.5,
    );
    if (this.tracks.length > MOST_TRACKS)
      this.tracks.splice(
        minIndex(this.tracks, ({ durationS }) => durationS),
        1,
      );
    if (known) this.track = known;
    else if (size(jumpNedM) > 1) this.tracks.push((this.track = { offsetNedM: offset, durationS: 0 }));
  }
}
