// Chosen on the logs of the reference data, and on simulated ones.
/** Channels that agree this well drive one control, such as two ailerons. */
export const TWIN_CORRELATION = 0.995;
/** A channel that agrees this well with the motors' difference is mixed into them. */
export const MIXED_CORRELATION = 0.6;
/** A switch that changes lift or drag by this many σ moves a flap or a spoiler. */
export const SURE_SIGMAS = 4;
/** Of the strongest channel's effect on that axis. Adverse yaw and the rudder's roll stay below it. */
export const LEADING_SHARE = 0.6;
/** A partial correlation below this is no effect. */
export const LEAST_EFFECT = 0.12;
