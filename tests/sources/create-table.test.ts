import { expect, test } from 'vitest';
import { useFederation } from './connector-federation';
import { createPostgresql } from './connector-fixtures';

const { rows, column } = useFederation(createPostgresql, (source) =>
  source.run(`CREATE TABLE items (id int NOT NULL, price numeric(9,2) NOT NULL, name text);
    INSERT INTO items VALUES (1, 2.5, 'pen')`),
);

test("a table is made like a source's table, or from its rows", async () => {
  const described = async (table: string) => (await rows(`DESC ${table}`)).map((row) => row.slice(0, 3).join(' '));
  await rows('CREATE DATABASE internal.local');
  await rows('CREATE TABLE internal.local.alike LIKE items');
  await rows('INSERT INTO internal.local.alike SELECT * FROM items');
  await rows('CREATE TABLE internal.local.copied AS SELECT * FROM items');
  for (const table of ['internal.local.alike', 'internal.local.copied']) {
    // A NOT NULL numeric may hold NaN, which reads as NULL.
    expect(await described(table)).toEqual(['id int No', 'price decimal(9,2) Yes', 'name text Yes']);
    expect(await column(`SELECT price FROM ${table}`)).toEqual(['2.50']);
  }
});
