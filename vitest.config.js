import { defineConfig } from 'vitest/config';

const project = (name, include, exclude, seconds, env) => ({
  test: {
    name,
    include,
    exclude,
    env,
    testTimeout: 1000 * seconds,
    hookTimeout: 1000 * seconds,
    setupFiles: 'test/support/setup.ts',
  },
});

export default defineConfig({
  test: {
    // By default one core is left idle, which on two cores doubles the time.
    maxWorkers: '100%',
    projects: [
      // Node parses extra certificates at every start, and these tests use no network.
      project('node', ['test/**/*.test.ts'], ['test/spark/**', 'test/outside/**'], 120, { NODE_EXTRA_CA_CERTS: '' }),
      project('spark', ['test/spark/*.test.ts'], [], 400),
      project('outside', ['test/outside/*.test.ts'], [], 240),
    ],
  },
});
