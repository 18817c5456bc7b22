import { defineConfig } from 'vitest/config';

// The install checks need the npm registry and a few minutes, so they have a mode of their own.
export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === 'install' ? 'test/install/*.check.ts' : 'test/**/*.test.{ts,tsx}'],
    // The default leaves a core idle, which on two cores is half of them.
    maxWorkers: '100%',
    // Test files then share the filters that have been compiled.
    isolate: false,
    // Ink draws only its last frame under CI.
    env: { CI: 'false', CONTINUOUS_INTEGRATION: 'false' },
    testTimeout: 240_000,
    hookTimeout: 240_000,
  },
}));
