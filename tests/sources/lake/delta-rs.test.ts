import { DeltaTables } from '@thetis/delta';
import { LakeStorage } from '@thetis/lake';
import { BOOLEAN } from '@thetis/types';
import { expect, onTestFinished, test } from 'vitest';
import { runPython } from '../../support/lake';
import { s3Folder } from '../../support/remote-files';

const WRITE = `
import datetime as dt, decimal, pyarrow as pa
from deltalake import DeltaTable, write_deltalake
def append(n, word):
    rows = {"id": [n], "money": [decimal.Decimal(n) / 100], "at": [dt.datetime(2024, 1, n, tzinfo=dt.UTC)],
            "word": pa.array([word], pa.string())}
    write_deltalake(given, pa.table(rows), mode="append", partition_by=["word"], storage_options=DELTA_S3)
for n, word in enumerate(["a/b é%", None, "gone"], 1):
    append(n, word)
DeltaTable(given, storage_options=DELTA_S3).create_checkpoint()
append(4, "late")
table = DeltaTable(given, storage_options=DELTA_S3)
table.delete("word = 'gone'")
answer(table.version())
`;

test("the log that delta-rs wrote names the table's files, from its checkpoint on", async () => {
  const { signal } = new AbortController();
  const folder = await s3Folder();
  const version = await runPython(WRITE, `${folder.url}/t`);
  const storage = new LakeStorage({ ...folder.properties, use_path_style: 'true' }, {});
  onTestFinished(() => storage.close());
  await storage.delete(`${folder.url}/t/_delta_log/${'0'.repeat(20)}.json`, signal);
  const tables = new DeltaTables(storage);
  const table = await tables.describe(`${folder.url}/t`, signal);
  expect(table).toMatchObject({ estimatedRows: 3, native: { deltaVersion: String(version) } });

  const columns = table.columns.map(({ name, type }, id) => ({ kind: 'column', id, name, type }));
  const stored = (await folder.names()).map((name) => `${folder.url}/${name}`);
  async function wordsWhere(name: string, operator: string, value: string) {
    const left = columns.find((column) => column.name === name)!;
    const right = { kind: 'literal', value, type: left.type };
    const pushed = { filters: [{ kind: 'comparison', operator, left, right, type: BOOLEAN }] };
    const splits = await tables.splits({ table, columns, pushed, timeZone: '+00:00' } as never, signal);
    expect(stored).toEqual(expect.arrayContaining(splits.map(({ key }) => key)));
    return splits.map(({ file }) => file.constants.word).sort();
  }
  expect(await wordsWhere('id', '>', '0')).toEqual(['a/b é%', 'late', null]);
  expect(await wordsWhere('money', '=', '0.02')).toEqual([null]);
  expect(await wordsWhere('at', '<', '2024-01-01 12:00:00')).toEqual(['a/b é%']);
});
