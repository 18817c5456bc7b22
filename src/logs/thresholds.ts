// From physics: what aircraft, air and sensors can do.
export const LEAST_RATE_HZ = { imu: 45, gnss: 0.9, commands: 20 };
/** A telemetry link samples the IMU without averaging, so slower samples say nothing of the motion between them. */
export const LEAST_LINK_RATE_HZ = 20;
export const POOR_FIX_M = 4;
/** The filters estimate a delay of up to this much themselves. */
export const ESTIMABLE_DELAY_S = 0.5;
/** Two receivers on one aircraft differ by less than this, apart from a constant offset. */
export const SAME_TRACK_M = 10;
export const LARGEST_OFFSET_M = 10;
export const FARTHEST_BASE_ERROR_M = 1000;

// Chosen on the PX4 and ArduPilot logs of the reference data, and on simulated ones.
export const SHORTEST_USEFUL_FLIGHT_S = 90;
export const LEAST_EXCITED_S = 3;
export const LEAST_FIXED_SHARE = 0.8;
