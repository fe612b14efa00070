import { expect, test } from 'vitest';
import { useFederation } from './connector-federation';
import { createPostgresql } from './connector-fixtures';

const { column, idsWhere } = useFederation(
  () => createPostgresql('WIN1252'),
  (source) => source.run("CREATE TABLE texts (id int, t text); INSERT INTO texts VALUES (0, 'a'), (1, 'é'), (2, '€')"),
);

test('a database in another encoding reads, and compares, as UTF-8', async () => {
  expect(await column('SELECT t FROM texts')).toEqual(['a', 'é', '€']);
  expect(await idsWhere('texts', "t > 'é'")).toEqual([2]);
  expect(await idsWhere('texts', "t > 'a'")).toEqual([1, 2]);
  expect(await idsWhere('texts', "t IN ('a', '😀')")).toEqual([0]);
});
