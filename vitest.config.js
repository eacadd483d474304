import { dirname, relative, resolve } from 'node:path';
import { defineConfig } from 'vitest/config';

/** Tests import `src/` and `workers/`, and get those modules as they are built. Node runs them faster than vitest does. */
const builtModules = {
  name: 'built-modules',
  enforce: 'pre',
  resolveId(id, importer) {
    const path = importer && id.startsWith('.') ? relative('.', resolve(dirname(importer), id)) : '';
    return /^(src|workers)[\\/]/.test(path) ? resolve('dist/modules', path) : undefined;
  },
};

const project = (name, include, exclude, seconds, env) => ({
  plugins: [builtModules],
  test: {
    name,
    include,
    exclude,
    env,
    server: { deps: { external: [/dist[\\/]modules/] } },
    // Test files share a process, and with it the compiled code and the pool.
    isolate: false,
    // Every core has a test file, so V8's helper threads would only take turns with them. It gets less for them to do.
    execArgv: ['--single-threaded-gc', '--min-semi-space-size=16', '--interrupt-budget=1000000'],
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
