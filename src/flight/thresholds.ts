import { STANDARD_GRAVITY_MPS2 } from '../earth/wgs84.js';

// From physics: what aircraft, air and sensors can do.
export const FLYING_GROUND_SPEED_MPS = 6;
/** Above what wind and an uncalibrated zero show on the ground. */
export const FLYING_AIRSPEED_MPS = 10;
export const RESTING_SPEED_MPS = 2;
export const RESTING_RATE_RADPS = 0.05;
/** Below this speed the course says nothing of the heading, and two fixes may be alike. */
export const MOVING_MPS = 4;
export const HARDEST_TURN_MPS2 = 8 * STANDARD_GRAVITY_MPS2;

// From statistics.
/** Six σ of the difference of two fixes. No receiver is taken to be better than a stand-alone one. */
export const JUMP_SIGMAS = 6 * Math.SQRT2;
export const LEAST_SIGMA_M = { horizontal: 1.5, vertical: 3 };

// Chosen on the PX4 and ArduPilot logs of the reference data, and on simulated ones.
/** A card stalls for a second or two. After this long, the aircraft may have been carried or switched off. */
export const SILENCE_S = 20;
export const SHORTEST_REST_S = 2;
/** A leg into a strong wind can be slow over the ground, but not for longer than this. */
export const LONGEST_SLOW_LEG_S = 45;
/** Launch and landing end this far from the height of the ground. */
export const CLEARANCE_M = 8;
export const SHORTEST_AIRBORNE_S = 10;
/** For the transient after a transition or a change of flaps. */
export const TRANSITION_S = 2;

// Chosen on hobby-wing, aerobatic, stock-survey and the scripted faults.
/** How far above the log's lowest fix the ground may be: a slope, and the receiver's error. */
export const FIELD_RELIEF_M = 30;
/** Without a fix for this long, there is an outage. */
export const GAP_S = 3;
export const STAMP_JITTER_S = 0.2;
/** A receiver that stays on a new track for this long is believed, however long the old one lasted. */
export const LONGEST_DISPLACEMENT_S = 120;

// Chosen on hobby-wing, aerobatic, thor75 and the ArduPlane logs, and on the scripted faults.
export const WILD = {
  /** A wild sample departs by its floor, and by this many times the mean change of the last `samples`. */
  changes: 6,
  samples: 16,
  floors: {
    forceMps2: { size: 15, perS: 300, share: 0.5 },
    rateRadps: { size: 0.5, perS: 30 },
    /** `FixScreen` tells nearer strays from jumps that last. */
    positionM: { size: 1000, perS: 60 },
    velocityMps: { size: 10, perS: 40 },
    altitudeM: { size: 10, perS: 30 },
    airspeedMps: { size: 5, perS: 10 },
    fieldUt: { size: 20, perS: 100 },
    temperatureK: { size: 10 },
    /** In microseconds or as a fraction, that is about half a throw. */
    channel: { size: 0.5, share: 0.2 },
  },
  /** Longer than the period of any stream that can show a manoeuvre. */
  waitS: 0.3,
  /** A hard landing, or a pitot at rest, can give a few. */
  warningCount: 10,
};
