import { join } from 'node:path';
import { defineConfig } from 'vitest/config';
import base from './tsconfig.base.json' with { type: 'json' };

const alias = Object.fromEntries(
  Object.entries(base.compilerOptions.paths).map(([name, paths]) => [name, join(import.meta.dirname, ...paths)]),
);

const START_SOURCES = 'tests/support/start-sources.ts';
const START_LAKES = 'tests/support/start-lakes.ts';

/** These never call `startThetis`: they test the single process's command line, the demo, and libraries. */
const WITHOUT_A_MODE = [
  'tests/e2e/startup.test.ts',
  'tests/e2e/demo.test.ts',
  'tests/e2e/job-library.test.ts',
  'tests/e2e/fuzz/parser.test.ts',
];

/** The whole suite as services would double CI's time, so it runs those files that lean most on the links between them. */
const LINK_TESTS = ['walk-through', 'cancel', 'results', 'stream-load-connection', 'load-data'];
const AS_SERVICES = { THETIS_TEST_MODE: 'services' };

function serverProject(name: string, folder: string, globalSetup: string[] = [], more = {}) {
  return {
    extends: true as const,
    test: {
      name,
      include: [`tests/${folder}/**/*.test.ts`],
      globalSetup: ['tests/support/build-first.ts', ...globalSetup],
      setupFiles: ['tests/support/discard-servers.ts'],
      ...more,
    },
  };
}

export default defineConfig({
  resolve: { alias },
  test: {
    maxWorkers: 2,
    testTimeout: 60_000,
    hookTimeout: 120_000,
    projects: [
      { extends: true, test: { name: 'unit', include: ['{apps,libs,tools}/**/*.test.ts'] } },
      serverProject('e2e', 'e2e'),
      serverProject('sources', 'sources', [START_SOURCES], { exclude: ['tests/sources/lake/**'] }),
      serverProject('lake', 'sources/lake', [START_LAKES]),
      serverProject('orc-examples', 'orc-examples'),
      serverProject('services', 'e2e', [START_SOURCES], { env: AS_SERVICES, exclude: WITHOUT_A_MODE }),
      serverProject('links', 'e2e', [START_SOURCES], {
        env: AS_SERVICES,
        include: LINK_TESTS.map((name) => `tests/e2e/${name}.test.ts`),
      }),
    ],
  },
});
