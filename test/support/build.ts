import { execFileSync } from 'node:child_process';

/** Here and not in `pretest`, since a plain `vitest run` would otherwise test an old build. */
export function setup() {
  execFileSync(process.execPath, ['scripts/set-up.js', '--build'], {
    cwd: new URL('../..', import.meta.url),
    stdio: 'inherit',
  });
}
