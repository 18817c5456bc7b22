/** Told the share of a step that is done, from 0 to 1, and what it is doing. */
export type Progress = (share: number, activity: string) => void;

/** For a part of a step that runs between these shares of it. */
export const partOf =
  (progress: Progress, from: number, to: number): Progress =>
  (share, activity) =>
    progress(from + (to - from) * share, activity);
