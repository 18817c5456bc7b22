import { sealOf } from './seal.js';

/** Whose a file is. One that is `edited` was written by the command, and may have been changed since. */
export type Origin = 'own' | 'edited' | 'foreign';

/** Judges a file by its text, of which a long one gives only the start. */
export type Recogniser = (text: string, path: string) => Origin | Promise<Origin>;

const byLook =
  (look: RegExp): Recogniser =>
  (text) =>
    look.test(text) ? 'own' : 'foreign';

/** For what people edit. Without its seal, a file that has the look may have been edited or not. */
const bySeal =
  (command: string, look: RegExp, whenBroken: Origin = 'edited'): Recogniser =>
  (text) => {
    const seal = sealOf(text);
    if (!seal) return look.test(text) ? 'edited' : 'foreign';
    return seal.command !== command ? 'foreign' : seal.isIntact ? 'own' : whenBroken;
  };

const page = (title: string): Recogniser =>
  byLook(new RegExp(`^<!doctype html>[^]{0,200}default-src 'none'[^]{0,200}<title>[^<]*: ${title}</title>`));

/** How each command knows what it wrote, in this release or an earlier one. An edited calibration file is the user's. */
export const OWN = {
  draft: bySeal('init', /^# Drafted by `vdmcal init`/m, 'foreign'),
  platform: bySeal('run', /\bprogram_version"?:/),
  result: byLook(/^\{\s*"version": \d+,\s*"name": ".*",\s*"passed": \w+,\s*"review":/),
  report: page('calibration report'),
  checkResult: byLook(/^\{\s*"version": \d+,\s*"name": ".*",\s*"changed": \w+,\s*"causes":/),
  checkReport: page('check report'),
  noisePage: page('sensor noise'),
  export: bySeal(
    'export',
    /^# .*: parameters for .*, from vdmcal\.\r?\n|, exported by vdmcal<\/description>/,
  ),
  track: byLook(
    /^time_s,lat_deg,lon_deg,height_m,vel_n_mps,vel_e_mps,vel_d_mps,roll_deg,pitch_deg,yaw_deg,sigma_n_m,sigma_e_m,sigma_d_m(,wind_n_mps,wind_e_mps,wind_d_mps)?\r?\n(-?\d+\.\d{6},-?\d+\.\d{9},|$)/,
  ),
  // It starts with our own heartbeat, whose mode spells the mark.
  record: byLook(/^\0[^]{5,17}vdmc/),
  rehearsal: bySeal('simulate', /^# A rehearsal on a simulated flight\./m, 'foreign'),
  truePlatform: bySeal('simulate', /^# A vdmcal platform file(?![^]*^provenance:)/m),
  studySummary: byLook(/^\{\s*"version": \d+,\s*"program": ".*",\s*"simulated": true,\s*"platform":/),
  studyTable: byLook(/^time_s(,(vdm|ins)_(rms|sigma)_\w+)+\r?\n\d+[,\r\n]/),
} satisfies Record<string, Recogniser>;
