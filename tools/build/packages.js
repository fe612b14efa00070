import { isBuiltin } from 'node:module';

/**
 * Most of a start goes in finding and reading the thousands of files of these packages, so they and what they import
 * are bundled. The others load a binary, read files beside themselves, or are small.
 */
const BUNDLED = /^(@nestjs\/(common|core|microservices|platform-fastify)|bullmq|ioredis|kysely|rxjs|zod)(\/|$)/;

/** Imported by the bundled ones. `pino` starts threads from its own files, and `msgpackr` may load a binary. */
const NEVER_BUNDLED = /^(pino|msgpackr|pg|reflect-metadata)(\/|$)/;

/** Chunks run in no set order, and decorators need `Reflect`. Bundled CommonJS calls `require` for what stays outside. */
export const BANNER = `import 'reflect-metadata';
import { createRequire as __createRequire } from 'node:module';
const require = __createRequire(import.meta.url);`;

function isBundled({ path, importer, kind }) {
  if (BUNDLED.test(path)) return true;
  if (!importer.includes('node_modules')) return path.startsWith('@thetis/');
  // What Nest imports late are its optional peers, which are not installed.
  return kind !== 'dynamic-import' && !NEVER_BUNDLED.test(path);
}

export const choosePackages = {
  name: 'choose-packages',
  setup(build) {
    build.onResolve({ filter: /^[@\w]/ }, (request) => {
      if (request.kind === 'entry-point' || isBuiltin(request.path) || isBundled(request)) return undefined;
      return { external: true };
    });
  },
};
