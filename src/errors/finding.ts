/** Something the user should know. One `failure` makes a calibration fail its own checks (exit status 3). */
export interface Finding {
  readonly severity: 'note' | 'warning' | 'failure';
  /** Stable, kebab-case, for programs. */
  readonly code: string;
  readonly message: string;
  readonly cure?: string;
  /** The flight that it concerns, if only one. */
  readonly flight?: string;
}

/** The gravest first. */
export const SEVERITIES: readonly Finding['severity'][] = ['failure', 'warning', 'note'];

export const gravestFirst = (a: Pick<Finding, 'severity'>, b: Pick<Finding, 'severity'>): number =>
  SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity);

export const warning = (code: string, message: string, cure: string): Finding => ({
  severity: 'warning',
  code,
  message,
  cure,
});
