// Installs and builds what is missing, so that `npm start` and `npm test` work on a fresh clone.
// Usage: node scripts/set-up.js [--build]. It may use nothing but Node itself.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fs.realpathSync(fileURLToPath(new URL('..', import.meta.url)));
const inRoot = (...parts) => join(root, ...parts);
const readJson = (path) => JSON.parse(fs.readFileSync(path, 'utf8'));

function run(command, words, options) {
  // Standard output is kept for the program's own results.
  const { status, error } = spawnSync(command, words, { cwd: root, stdio: ['ignore', 2, 2], ...options });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

/**
 * To install globally from git, npm runs an inner install in a temporary clone, and passes `--global` on to it.
 * That leaves the global folder as a link to the clone, which is then deleted.
 */
function unlinkTemporaryClone() {
  const prefix = process.env.npm_config_global_prefix;
  if (!prefix || !basename(root).startsWith('git-clone')) return;
  const { name } = readJson(inRoot('package.json'));
  const link = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', name);
  if (!fs.existsSync(link) || fs.realpathSync(link) !== root) return;
  fs.unlinkSync(link);
  fs.mkdirSync(link);
}

function isInstalled() {
  const { dependencies, devDependencies } = readJson(inRoot('package.json'));
  const locked = readJson(inRoot('package-lock.json')).packages;
  return Object.keys({ ...dependencies, ...devDependencies }).every((name) => {
    const manifest = inRoot('node_modules', name, 'package.json');
    return fs.existsSync(manifest) && readJson(manifest).version === locked[`node_modules/${name}`]?.version;
  });
}

function install() {
  console.error('Installing the dependencies.');
  const words = [
    'ci',
    '--global=false',
    '--prefix=.',
    '--include=dev',
    '--ignore-scripts',
    '--no-audit',
    '--no-fund',
  ];
  const npm = process.env.npm_execpath;
  if (npm && basename(npm) === 'npm-cli.js') run(process.execPath, [npm, ...words]);
  else run('npm', words, { shell: process.platform === 'win32' });
}

function sourceHash() {
  const sources = fs.readdirSync(inRoot('src'), { recursive: true }).map((file) => join('src', file));
  const hash = createHash('sha256');
  for (const file of ['package-lock.json', 'tsconfig.json', ...sources.sort()])
    if (fs.statSync(inRoot(file)).isFile()) hash.update(file).update(fs.readFileSync(inRoot(file)));
  return hash.digest('hex');
}

function build() {
  const [stamp, hash] = [inRoot('dist', '.built-from'), sourceHash()];
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === hash) return;
  console.error('Building.');
  fs.rmSync(inRoot('dist'), { recursive: true, force: true });
  // Checking the types takes most of the compiler's time, and `npm run typecheck` does that.
  run(process.execPath, [inRoot('node_modules', 'typescript', 'bin', 'tsc'), '--noCheck']);
  fs.chmodSync(inRoot('dist', 'cli', 'main.js'), 0o755);
  // Written last, so that a build that was interrupted is done again.
  fs.writeFileSync(stamp, hash);
}

unlinkTemporaryClone();
// An installed package has no sources, and is built already.
if (fs.existsSync(inRoot('src'))) {
  if (!isInstalled()) install();
  if (process.argv.includes('--build')) build();
}
