/** Where in the user's input a problem lies. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
  /** A key path, column, byte offset or flight name. */
  readonly at?: string;
}

/** A problem that the user can mend. Shown as its message alone, with exit status 2. */
export class InputError extends Error {
  override readonly name: string = 'InputError';

  constructor(
    readonly problem: string,
    readonly cure: string,
    readonly place: Place = {},
  ) {
    const file = place.file && (place.line === undefined ? place.file : `${place.file}:${place.line}`);
    super(`${[file, place.at, problem].filter(Boolean).join(': ')}\n${cure}`);
  }
}
