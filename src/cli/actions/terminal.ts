/** Whether a screen can be drawn. If so, this must come before Ink is imported. */
export function claimTerminal(): boolean {
  if (!process.stdin.isTTY || !process.stdout.isTTY || process.env.TERM === 'dumb') return false;
  // Ink and React read these as they load. Ink draws nothing under CI, and React's checks slow every key.
  delete process.env.CI;
  delete process.env.CONTINUOUS_INTEGRATION;
  process.env.NODE_ENV = 'production';
  return true;
}
