import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

/** Each takes about a minute or more, so one that started last would leave the other cores idle. */
const LONGEST = /\/(walk|field|pipeline)\.test\.ts$/;

class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => (LONGEST.test(moduleId) ? 0 : 1);
    return (await super.sort(files)).toSorted((a, b) => rank(a) - rank(b));
  }
}

const DIST = fileURLToPath(new URL('dist/', import.meta.url));

/** Tests name the sources and get the build, since the loader of vitest slows every call between modules. */
const ON_THE_BUILD = {
  globalSetup: 'test/support/build.ts',
  alias: [{ find: /^(\.\.\/)+src\//, replacement: DIST }],
  server: { deps: { external: [/\/dist\/.*\.js$/] } },
};

// The install checks need the npm registry and a few minutes, so they have a mode of their own.
export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === 'install' ? 'test/install/*.check.ts' : 'test/**/*.test.{ts,tsx}'],
    ...(mode === 'install' ? {} : ON_THE_BUILD),
    // The default leaves a core idle, which on two cores is half of them.
    maxWorkers: '100%',
    sequence: { sequencer: LongestFirst },
    // Test files then share the filters that have been compiled.
    isolate: false,
    env: {
      // Ink draws only its last frame under CI.
      CI: 'false',
      CONTINUOUS_INTEGRATION: 'false',
      // The test files keep every core busy, so a calibration's further threads would only add work.
      VDMCAL_CORES: mode === 'install' ? '' : '1',
    },
    testTimeout: 240_000,
    hookTimeout: 240_000,
  },
}));
