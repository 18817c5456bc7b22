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

/** Marks all outputs of a quick run. */
export const QUICK_RUN = warning(
  'quick-run',
  'This calibration is preliminary: the fit stopped early, and no sweep of outages tested it.',
  'Run it again without --quick before you rely on the platform.',
);

export const isPreliminary = (findings: readonly Finding[] = []): boolean =>
  findings.some(({ code }) => code === QUICK_RUN.code);
