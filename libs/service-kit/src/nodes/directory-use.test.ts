import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { checkDirectoryUse } from './directory-use';
import { LOCAL_METADATA_FILE as METADATA, NODE_FILE, openNodeFile, STORE_FILE as STORE } from './node-file';

function directoryWith(files: string[]) {
  const dataDir = mkdtempSync(join(tmpdir(), 'thetis-node-'));
  onTestFinished(() => rmSync(dataDir, { recursive: true }));
  mkdirSync(join(dataDir, 'catalog'));
  for (const name of files) writeFileSync(join(dataDir, name), '');
  return dataDir;
}

const EMBEDDED = { role: 'mix', localMetadata: true } as const;
const MIX = { role: 'mix', localMetadata: false } as const;
const COMPUTATION = { role: 'computation', localMetadata: false } as const;
const GATEWAY = { role: undefined, localMetadata: false };
const JOINED = { holdsStore: true, installation: 7 };

test.each([
  ["an older version's directory, embedded", EMBEDDED, [STORE, METADATA], {}, undefined],
  ['a store as computation', COMPUTATION, [STORE], {}, 'it holds internal tables'],
  ['a store as a gateway', GATEWAY, [STORE], JOINED, 'it holds internal tables'],
  ["a refused mix worker's empty store as computation", COMPUTATION, [STORE], { holdsStore: false }, undefined],
  ['an embedded directory as the mix worker', MIX, [STORE, METADATA], {}, 'migrate-metadata first'],
  ["the mix worker's, embedded", EMBEDDED, [STORE], JOINED, 'metadata is kept elsewhere'],
  ['half a migration, embedded', EMBEDDED, [STORE, METADATA], JOINED, 'was interrupted'],
  ['half a migration as the mix worker', MIX, [STORE, METADATA], JOINED, 'was interrupted'],
  ["the mix worker's without its store", MIX, [], JOINED, 'store.duckdb, which holds the internal tables, is gone'],
  ["the mix worker's", MIX, [STORE], JOINED, undefined],
])('%s', async (_, use, files, recorded, refusal) => {
  const dataDir = directoryWith(files);
  const file = { ...(await openNodeFile(dataDir)), ...recorded };
  const check = expect(() => checkDirectoryUse({ ...use, dataDir }, file));
  if (refusal === undefined) check.not.toThrow();
  else check.toThrow(refusal);
});

test('a directory keeps its key, and a damaged key is not replaced', async () => {
  const dataDir = directoryWith([]);
  expect(await openNodeFile(dataDir)).toEqual(await openNodeFile(dataDir));
  await expect(openNodeFile(directoryWith([NODE_FILE]))).rejects.toThrow('thetis.node is damaged');
});
