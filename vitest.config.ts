import { join } from 'node:path';
import { defineConfig } from 'vitest/config';
import base from './tsconfig.base.json' with { type: 'json' };

const alias = Object.fromEntries(
  Object.entries(base.compilerOptions.paths).map(([name, paths]) => [name, join(import.meta.dirname, ...paths)]),
);

function serverProject(name: string, ...globalSetup: string[]) {
  return {
    extends: true as const,
    test: {
      name,
      include: [`tests/${name}/**/*.test.ts`],
      globalSetup: ['tests/support/build-first.ts', ...globalSetup],
      setupFiles: ['tests/support/discard-servers.ts'],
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
      serverProject('e2e'),
      serverProject('sources', 'tests/support/start-sources.ts'),
    ],
  },
});
