export interface Estimate {
  readonly value: number;
  readonly sigma: number;
}
