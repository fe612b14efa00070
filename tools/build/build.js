import { mkdirSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { choosePackages, BANNER } from './packages.js';

const root = join(import.meta.dirname, '..', '..');
const dist = join(root, 'dist');
const entry = join(dist, 'main.js');
const chunks = join(dist, 'chunks');
/** A running server loads its drivers late, so the chunks of an earlier build stay for a while. */
const OLD_CHUNK_LIFETIME_MS = 24 * 60 * 60 * 1000;

async function bundle() {
  try {
    const { outputFiles } = await build({
      absWorkingDir: root,
      entryPoints: {
        main: 'apps/cli/src/main.ts',
        'chunks/pool-thread': 'libs/formats/src/threads/pool-thread.ts',
        'chunks/decode-thread': 'libs/formats/src/decoding/decode-thread.ts',
        'chunks/checkpoint-thread': 'libs/delta/src/log/checkpoint-thread.ts',
        'chunks/orc-thread': 'libs/orc/src/stripe/orc-thread.ts',
        'chunks/text-thread': 'libs/hive-text/src/text-thread.ts',
      },
      tsconfig: 'tsconfig.base.json',
      outdir: dist,
      bundle: true,
      plugins: [choosePackages],
      banner: { js: BANNER },
      // Packages tell their errors apart by the names of classes.
      keepNames: true,
      // In a single file, the imports of a lazily loaded driver would be hoisted to the top.
      splitting: true,
      chunkNames: 'chunks/[name]-[hash]',
      format: 'esm',
      platform: 'node',
      target: 'node20.19',
      sourcemap: true,
      sourcesContent: false,
      write: false,
    });
    return outputFiles;
  } catch (error) {
    // esbuild has printed the errors that it lists.
    if (error.errors?.length) process.exit(1);
    throw error;
  }
}

function replaceAtomically({ path, contents }) {
  const draft = join(dirname(path), `.draft-${process.pid}`);
  writeFileSync(draft, contents);
  renameSync(draft, path);
}

function removeOldChunks() {
  for (const path of readdirSync(chunks).map((name) => join(chunks, name))) {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats && Date.now() - stats.mtimeMs > OLD_CHUNK_LIFETIME_MS) rmSync(path, { force: true });
  }
}

const files = await bundle();
mkdirSync(chunks, { recursive: true });
// The entry goes last, so that whoever reads it finds every chunk that it names.
files.toSorted((a, b) => Number(a.path === entry) - Number(b.path === entry)).forEach(replaceAtomically);
removeOldChunks();
