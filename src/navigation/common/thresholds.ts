// From physics: what aircraft, air and sensors can do.
/** No wing flies with the air further than this from its nose, or slower than this share of its usual speed. */
export const WIDEST_FLOW_RAD = 0.5;
export const SLOWEST_SHARE = 0.4;
/** Of the cruise speed. It is more than the model is suspended at, so that the two do not take turns. */
export const FLYING_SHARE = 0.5;
/** Thirty g: beyond it the filter has lost lock, and its numbers are about to overflow. */
export const IMPOSSIBLE_MPS2 = 300;
export const IMPOSSIBLE_RADPS2 = 150;
/** Of a filter's speed or its σ: beyond it the filter has diverged. */
export const IMPOSSIBLE_MPS = 1000;
/** A rolling mode faster than this, per second, comes near to making the longer step unstable. */
export const STIFF_PER_S = 40;
/** A propeller that turns slower draws nothing from its battery. */
export const RUNNING_RADPS = 50;
/** Of a channel's range: it rests within the first share, and flaps beyond the second are no longer clean. */
export const CHANNEL_SHARES = { resting: 0.02, away: 0.1 };
/** Flaps take this long to follow their command. */
export const FLAP_TRAVEL_S = 2;
/** Flaps for the take-off are up by then. A channel that stays away longer is more likely a switch. */
export const TAKE_OFF_S = 60;

// Chosen on the simulated flights and on thor75.
export const STILL_RADPS = 0.02;
/** The VDM takes over after this long at flying speed, this far above where the aircraft rested. */
export const FLYING_S = 4;
export const FLYING_HEIGHT_M = 10;
/** The model's disagreement with the IMU is averaged over this time. */
export const FAILING_S = 1;
/** Shorter silences of the IMU are bridged by interpolation. */
export const IMU_GAP_S = 0.25;
/** After this long without any command, the actuators count as unknown. */
export const COMMAND_GAP_S = 10;
/** How well the wind is known at the start. It has been found after this long, and the coefficients may then move. */
export const WIND_SIGMA_MPS = 5;
export const SETTLING_S = 10;
export const LOOSE_HEADING_RAD = 0.25;
/** A sensor that disagrees for this long is taken to be right, and the filter wrong. */
export const LONGEST_REJECTION_S = 6;
/** An accelerometer quieter than this, in m/s² per √Hz, would see the errors of averaging over the longer step. */
export const QUIET_DENSITY = 0.003;
export const UNKNOWN_HEADING_RAD = 0.04;
export const TELLING_TURN_RAD = 1;

// Chosen on hobby-wing, aerobatic, stock-survey and the scripted faults.
/** It is used again after this long in ordinary flight. */
export const RECOVERED_S = 2;
/** Each trial that it fails doubles that time, up to this. */
export const RETRIAL_S = 10;

// Chosen on the simulated flights.
/** Of the day's gusts to the usual ones. Less is within what a few minutes can tell. */
export const ROUGHER_FACTOR = 1.5;
/** Of a model error's σ to the platform's. Even the right model's comes to about twice. */
export const WIDER_FACTOR = 3;
