import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';

const { paths } = JSON.parse(readFileSync('tsconfig.base.json', 'utf8')).compilerOptions;
const alias = Object.fromEntries(Object.entries<string[]>(paths).map(([name, [path]]) => [name, resolve(path ?? '')]));

export default defineConfig({
  resolve: { alias },
  test: { include: ['{apps,libs,tools,tests}/**/*.test.ts'], testTimeout: 60_000, hookTimeout: 120_000 },
});
