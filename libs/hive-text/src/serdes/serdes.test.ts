import { describe, expect, it } from 'vitest';
import { JSON_SERDE, MULTI, OPEN_CSV, OPENX, readCases, readTable } from '../../test/read-table';

const STRINGS = ['string', 'string', 'string'];

// The rows are those that the SerDes of Hive 4.0.1 and OpenX 1.3.9 give for the same lines, unless a test says otherwise.
// prettier-ignore
describe('LazySimpleSerDe', () => {
  it.each([
    ['array<string>', [['', []], ['\x02', ['', '']], ['a\x02\\N', ['a', null]], ['\\N', null]]],
    ['struct<x:string,y:int>', [['', ['', null]], ['a\x021\x022', ['a', '1']], ['\\N', null]]],
    ['map<int,string>', [
      ['', []], ['x\x03a', []],
      ['1\x03a\x0201\x03b\x02x\x03c\x022\x02\x023\x03a\x03b', [['1', 'a'], ['2', null], ['3', 'a\x03b']]],
    ]],
    ['map<string,array<struct<p:string,q:int>>>', [
      ['k\x03a\x051\x04\\N\x04b\x02l\x03', [['k', [['a', '1'], null, ['b', null]]], ['l', []]]],
    ]],
  ])('reads %s', async (type, cases) => {
    expect(await readCases({ types: [type] }, cases)).toEqual(cases);
  });

  it.each([
    [{}, 'a\nb\x01c\x01d\x01e\n\n', [['a', null, null], ['b', 'c', 'd'], ['', null, null]]],
    [{ 'serialization.format': '9' }, 'a\tb\t', [['a', 'b', '']]],
    [{ 'serialization.format': '1', 'field.delim': '||' }, 'a||"b', [['a', '', '"b']]],
    [{ 'field.delim': ',', 'serialization.null.format': '' }, ',\\N,a', [[null, '\\N', 'a']]],
    [{ 'field.delim': ',', 'serialization.last.column.takes.rest': 'true' }, 'a,b,c,d', [['a', 'b', 'c,d']]],
    [{ 'field.delim': ',', 'escape.delim': '\\' }, 'a\\,b\\tc\\nd,\\\\N,e\\', [['a,btc\nd', '\\N', 'e\\']]],
    [{ 'field.delim': '-2' }, Buffer.from('a\xfeb\xfe\xc3\xa9', 'latin1'), [['a', 'b', 'é']]],
  ])('follows %j', async (parameters, content, rows) => {
    expect(await readTable({ types: STRINGS, parameters }, content)).toEqual(rows);
  });

  it('takes either spelling of the separator of collections', async () => {
    for (const name of ['collection.delim', 'colelction.delim']) {
      const table = { types: ['map<string,int>'], parameters: { [name]: '|', 'mapkey.delim': ':' } };
      expect(await readTable(table, 'a:1|b:2')).toEqual([[[['a', '1'], ['b', '2']]]]);
    }
  });

  it('splits at a whole character, where Hive would split one', async () => {
    expect(await readTable({ types: STRINGS, parameters: { 'field.delim': '§' } }, 'a§ç§b')).toEqual([['a', 'ç', 'b']]);
  });

  it('reads a separator of several characters', async () => {
    const table = { serde: MULTI, types: ['string', 'array<string>', 'string'], parameters: { 'field.delim': '||' } };
    expect(await readTable(table, 'a||b\x02c||d||e\na\x01x|||b\na||')).toEqual([
      ['a', ['b', 'c'], 'd'], ['a\x01x', ['|b'], null], ['a', [], null],
    ]);
  });
});

// prettier-ignore
describe('OpenCSVSerde', () => {
  it.each([
    ['', [null, null, null]],
    ['"a,b","c""d",', ['a,b', 'c"d', '']],
    ['a\\b,"c\\"d\\\\",\\N', ['ab', 'c"d\\', 'N']],
    ['a,"b', ['a', null, null]],
    ['a,bc"d,e"f,  "g"', ['a', 'bc"d,e"f', 'g']],
    ['a,b,c,"d', ['a', 'b', 'c']],
  ])('reads %j', async (line, row) => {
    expect(await readTable({ serde: OPEN_CSV, types: STRINGS }, `${line}\n`)).toEqual([row]);
  });

  it('takes other marks, and refuses two that are the same', async () => {
    const parameters = { separatorChar: '§', quoteChar: "'", escapeChar: '^' };
    expect(await readTable({ serde: OPEN_CSV, types: STRINGS, parameters }, `'a§^''§"ç\\`)).toEqual([["a§'", '"ç\\', null]]);
    await expect(readTable({ serde: OPEN_CSV, types: STRINGS, parameters: { quoteChar: ',' } }, '')).rejects.toThrow(/must all differ/);
  });

  it('reads the types that a table of Glue declares, which Hive would not', async () => {
    const table = { serde: OPEN_CSV, types: ['int', 'date', 'timestamp'] };
    expect(await readTable(table, '"1",18276,1579059880000\n"",2020-01-15,x')).toEqual([
      ['1', '2020-01-15', '2020-01-15 03:44:40'], [null, '2020-01-15', null],
    ]);
  });
});

// prettier-ignore
describe('the JSON SerDes', () => {
  const lineOf = (value) => `{"z": [{}], "A": ${value}}`;

  it.each([
    [JSON_SERDE, 'int', [['1.9', '1'], ['1e2', '100'], ['"1"', '1'], ['null', null]]],
    [JSON_SERDE, 'boolean', [['true', 'true'], ['"true"', 'true'], ['"x"', 'false'], ['0', 'false']]],
    [JSON_SERDE, 'decimal(20,2)', [['1.005', '1.01'], ['"1.5"', '1.50'], ['"x"', null], ['1e30', null]]],
    [JSON_SERDE, 'string', [['"a\\n\\u00e9\\ud83d\\ude00\\/"', 'a\né😀/'], ['"null"', 'null'], ['{"B": 1, "c": [1, "x"]}', '{"B":1,"c":[1,"x"]}']]],
    [JSON_SERDE, 'binary', [['"YWJj"', '616263']]],
    [JSON_SERDE, 'map<string,int>', [['{"k":1,"K":3,"k":2}', [['k', '2'], ['K', '3']]], ['{}', []]]],
    [JSON_SERDE, 'array<struct<x:int,y:int>>', [['[{"X":1,"z":2},null,{"_col1":4}]', [['1', null], null, [null, '4']]], ['[]', []]]],
    [OPENX, 'date', [['18000', '2019-04-14'], ['"2020-01-02 03:04:05"', '2020-01-02']]],
    [OPENX, 'timestamp', [
      ['"2020-01-02T03:04:05.123+01:00"', '2020-01-02 02:04:05.123'], ['1577934245', '2020-01-02 03:04:05'],
      ['1577934245123', '2020-01-02 03:04:05.123'], ['1577934245.5', '2020-01-02 03:04:05.5'],
    ]],
    [OPENX, 'array<int>', [['1', ['1']], ['""', null], ['[1,,2]', ['1', null, '2']]]],
    [OPENX, 'struct<x:int,y:string>', [['[1]', ['1', null]], ["{x = 01; 'y' => a b}", ['1', 'a b']]]],
  ])('%s reads %s', async (serde, type, cases) => {
    expect(await readCases({ serde, types: [type] }, cases, lineOf)).toEqual(cases);
  });

  it('keeps every digit of a number, as Hive did before version 4', async () => {
    const table = { serde: JSON_SERDE, types: ['decimal(20,2)', 'string'] };
    expect(await readTable(table, '{"a":123456789012345678.12,"b":1.50}')).toEqual([['123456789012345678.12', '1.50']]);
  });

  it('finds keys in any order, and takes the last of two', async () => {
    const rows = await readTable({ serde: JSON_SERDE, types: ['int', 'int'] }, '{"a":1,"b":2}\n{"b":3,"\\u0061":4}\n{"A":5,"a":6},');
    expect(rows).toEqual([['1', '2'], ['4', '3'], ['6', null]]);
  });

  it.each([
    [{ 'mapping.a': 'X-Y' }, '{"x-y":1,"a":2}', ['1', null]],
    [{ 'mapping.a': 'k', 'mapping.b_c': 'K', 'case.insensitive': 'false' }, '{"k":1,"K":2}', ['1', '2']],
    [{ 'dots.in.keys': 'true' }, '{"b.c":1}', [null, '1']],
    [{ 'ignore.malformed.json': 'true' }, '{"a":1,"b_c"', [null, null]],
    [{}, 'no object', [null, null]],
    [{}, '[1,2,3]', ['1', '2']],
  ])('OpenX follows %j', async (parameters, line, row) => {
    expect(await readTable({ serde: OPENX, names: ['a', 'b_c'], types: ['int', 'int'], parameters }, line)).toEqual([row]);
  });

  it.each([
    [{}, '{"a":1,}', 'It is not valid JSON: expected a key in double quotes, at byte 8'],
    [{}, '{"a":01}', 'It is not valid JSON: expected a value, at byte 6'],
    [{}, '{"a":1,"z":"\\x"}', 'It is not valid JSON: a string has an unknown escape, at byte 13'],
    [{}, '[1]', 'It is not valid JSON: expected an object, at byte 1'],
    [{}, '', "It is empty, and 'text.null.empty.line' is not true"],
    [{}, '{"a":3000000000}', "'a' is int, and cannot hold '3000000000'"],
    [{}, '{"b":[[1]]}', "'b.element' is int, and cannot hold '[1]'"],
    [{}, `{"z":${'['.repeat(501)}`, 'Its values are nested over 500 deep'],
    [{ 'text.ignore.extra.fields': 'false' }, '{"z":1}', "The key 'z' is no column"],
  ])('names the line and the cause: %#', async (parameters, line, message) => {
    const table = { serde: JSON_SERDE, types: ['int', 'array<int>'], parameters };
    await expect(readTable(table, `{}\n${line}\n{}`)).rejects.toThrow(`Line 2 of 'part-0': ${message}`);
  });

  it('gives NULLs in place of those errors where the table asks for it', async () => {
    const parameters = { 'text.null.empty.line': 'true', 'use.null.for.invalid.data': 'true' };
    expect(await readTable({ serde: JSON_SERDE, types: ['int', 'int'], parameters }, '\n{"a":"x","b":1}')).toEqual([[null, null], [null, '1']]);
  });
});

// The rows are those that Spark 4.1 gives.
// prettier-ignore
describe("Spark's sources", () => {
  const csv = (types: string[], parameters = {}) => ({ spark: 'csv', types, parameters });

  it.each([
    [{ Header: 'true', comment: '#' }, '\n#c\na,b\n"a,b","x\\"y"\n  \n"a\\\\b","a\\b"\n', [['a,b', 'x"y'], ['a\\b', 'a\\b']]],
    [{}, 'a"b,a\\"b\n "a,b"\n,""\n7\na,b,c', [['a"b', 'a\\"b'], [' "a', 'b"'], [null, null], ['7', null], ['a', 'b']]],
    [{ nullValue: 'NA' }, ',""\nNA,"NA"', [[null, ''], [null, null]]],
    [{ escape: '"', delimiter: '\\t' }, '"a""b"\t""""\na""b\t"a\\"', [['a"b', '"'], ['a""b', 'a\\']]],
  ])('part CSV with %j', async (parameters, text, rows) => {
    expect(await readTable(csv(['string', 'string'], parameters), text)).toEqual(rows);
  });

  it.each([
    ['int', [['+1', '1'], ['1.0', null], [' 1', null], ['99999999999', null]]],
    ['double', [['-Inf', '-Infinity'], ['+Inf', null], ['1d', '1']]],
    ['decimal(8,1)', [['"1,000.55"', '1000.6'], [' 1', null]]],
    ['date', [['2024-1-2 3:4:5', '2024-01-02'], ['N/A', null]]],
    ['timestamp with zone', [
      ['2024-03-10 02:30:00', '2024-03-10T07:30:00.000Z'], ['2024-07-01', '2024-07-01T04:00:00.000Z'],
      ['2024-01-02T23:04:05.5-05:00', '2024-01-03T04:04:05.500Z'],
    ]],
  ])('read %s in CSV', async (type, cases) => {
    expect(await readCases(csv([type]), cases)).toEqual(cases);
  });

  it('match the keys of JSON exactly, and keep an object as it was written', async () => {
    const text = '{"A":1,"b":{"x": [2.50]}}\n\n{"a":2}';
    expect(await readTable({ spark: 'json', types: ['int', 'string'] }, text)).toEqual([[null, '{"x": [2.50]}'], ['2', null]]);
  });

  it.each([
    [csv(['string']), 'a\n"b\nc"', "Line 2 of 'part-0': The quotes of field 1"],
    [csv(['date']), '2024', "cannot hold '2024'"],
    [csv(['date'], { dateFormat: 'y' }), '2024', "Spark's option 'dateFormat' is not supported"],
    [{ spark: 'json', types: ['int'] }, '{"a":"1"}', "cannot hold '1'"],
    [{ spark: 'json', types: ['int'] }, '[{"a":1}]', 'expected an object'],
  ])('refuse what Spark would guess at (%#)', async (table, text, message) => {
    await expect(readTable(table, text)).rejects.toThrow(message);
  });
});
