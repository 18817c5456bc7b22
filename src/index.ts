// The library. docs/library.md describes it; whatever is not exported here may change.

export type { Finding } from './errors/finding.js';
export { InputError } from './errors/input-error.js';
export type { Log, Span } from './flight/flight.js';
export type { Loading } from './flight/loading.js';
export type { Track } from './flight/track.js';
export { analyse } from './handling/analyse.js';
export type { AnalyseOptions, Analysis, Figure } from './handling/result.js';
export { check, type CheckOptions } from './changes/check.js';
export type { Check } from './changes/results.js';
export type { Platform } from './model/platform.js';
export type { NavigatorEvent } from './navigation/journal.js';
export { navigate, type NavigateOptions } from './replay/navigate.js';
export type { FoundLoading } from './navigation/found-loading.js';
export { Navigator, type NavigatorOptions } from './navigation/navigator.js';
export { replay, type Sample } from './navigation/input/samples.js';
export type { Solution } from './navigation/common/solution.js';
export type { Outcome } from './review/result.js';
export { calibrate, type CalibrateOptions } from './pipeline/calibrate.js';
export { openLog as readLog } from './files/flights.js';
export { readPlatform } from './files/platform-file.js';
