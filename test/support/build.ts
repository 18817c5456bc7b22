import { execFileSync } from 'node:child_process';

/** Runs before the tests, however vitest was started, so that none of them sees an old build. */
export function setup() {
  execFileSync(process.execPath, ['scripts/set-up.js', '--build'], {
    cwd: new URL('../..', import.meta.url),
    stdio: 'inherit',
  });
}
