/** Each is a file in `commands/`. */
export const COMMAND_SUMMARIES = {
  demo: 'try it all on built-in simulated flights',
  inspect: 'say what a log holds, and whether it is fit',
  init: 'write a calibration file from logs',
  run: 'calibrate: write the platform file and a report',
  analyse: 'give stability, handling and performance',
  check: 'say whether the aircraft has changed, on new flights',
  navigate: 'run a filter on a log, with or without GNSS',
  live: 'navigate beside an autopilot, and feed it without GNSS',
  sensitivity: 'rank the coefficients by their influence',
  export: 'write a JSBSim aircraft or autopilot parameters',
  noise: 'fit a noise model to an IMU at rest',
  simulate: 'fly a platform file in the simulator',
  montecarlo: "hold the filters' errors against their σ",
};
