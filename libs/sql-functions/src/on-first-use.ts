import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

/** A package that few queries need, and that start-up should not wait for. */
export function onFirstUse(name: string): () => unknown {
  let loaded: unknown;
  return () => (loaded ??= require(name) as unknown);
}
