import { deflateSync, gzipSync } from 'node:zlib';
import { ThetisError } from '@thetis/errors';
import fc from 'fast-check';
import { compressSync as lz4Block } from 'lz4-napi';
import { compressSync as snappyBlock } from 'snappy';
import { describe, expect, it } from 'vitest';
import { JSON_SERDE, LAZY, OPEN_CSV, OPENX, readTable, TEXT_INPUT } from '../test/read-table';
import { textFormatOf } from './text-format';

const linesOf = async (content, parameters, location) =>
  (await readTable({ types: ['string'], parameters, location }, content)).flat();

function hadoopBlock(plain, packed) {
  const sizes = Buffer.alloc(8);
  sizes.writeUInt32BE(plain.length);
  sizes.writeUInt32BE(packed.length, 4);
  return Buffer.concat([sizes, packed]);
}

describe('a text file', () => {
  it('has the same lines however it is cut into chunks', async () => {
    const piece = fc.constantFrom('a', 'é', 'a long enough line', '\n', '\r', '\r\n');
    const file = fc.tuple(fc.array(piece, { size: 'medium' }), fc.nat(3), fc.nat(3), fc.integer({ min: 1, max: 9 }));
    for (const [pieces, header, footer, size] of fc.sample(file, { seed: 1, numRuns: 60 })) {
      const lines = pieces.join('').split(/\r\n|\r|\n/);
      if (lines.at(-1) === '') lines.pop();
      const bytes = Buffer.from(`\ufeff${pieces.join('')}`);
      const chunks = Array.from(bytes, (_, index) => bytes.subarray(index * size, (index + 1) * size));
      const parameters = { 'skip.header.line.count': `${header}`, 'skip.footer.line.count': `${footer}` };
      expect(await linesOf(chunks, parameters)).toEqual(lines.slice(header, Math.max(0, lines.length - footer)));
    }
  });

  it("ends its lines at the table's own delimiter", async () => {
    expect(await linesOf('a\nb|~c|~', { 'textinputformat.record.delimiter': '|~' })).toEqual(['a\nb', 'c']);
    expect(await linesOf('a\nb;c', { 'line.delim': ';' })).toEqual(['a\nb', 'c']);
  });

  it('is decompressed by its suffix', async () => {
    const plain = Buffer.from('a\nb\n');
    const files = {
      'x.gz': Buffer.concat([gzipSync('a\n'), gzipSync('b\n')]),
      'x.deflate': deflateSync(plain),
      'x.snappy': hadoopBlock(plain, snappyBlock(plain)),
      'x.lz4': hadoopBlock(plain, lz4Block(plain).subarray(4)),
    };
    for (const [location, bytes] of Object.entries(files))
      expect(await linesOf(bytes, {}, location)).toEqual(['a', 'b']);
    await expect(linesOf(gzipSync(plain).subarray(0, -3), {}, 'x.gz')).rejects.toThrow(/^In 'x.gz': .* damaged/);
    await expect(linesOf(plain, {}, 'x.lzo')).rejects.toThrow('LZO compression of text is not supported');
  });

  it('is read in its encoding', async () => {
    expect(await linesOf(Buffer.from('d6d0cec4', 'hex'), { 'serialization.encoding': 'GBK' })).toEqual(['中文']);
    expect(await linesOf(Buffer.of(0xe9, 0x81), { 'serialization.encoding': 'ISO-8859-1' })).toEqual(['é\x81']);
    await expect(linesOf('', { 'serialization.encoding': 'IBM037' })).rejects.toThrow("'IBM037' is not supported");
  });

  it('gives the wanted fields only, in several row groups', async () => {
    const table = { types: ['int', 'uniontype', 'boolean'], parameters: { 'field.delim': ',' } };
    const content = Array.from({ length: 130_000 }, (_, index) => `${index},x,${index % 3 === 0}\n`).join('');
    const rows = await readTable({ ...table, wanted: [2, 0] }, content);
    expect(rows).toHaveLength(130_000);
    expect(rows.findIndex((row, index) => row.join() !== `${index % 3 === 0},${index}`)).toBe(-1);
    expect(await readTable({ ...table, wanted: [] }, 'a\n\nb')).toHaveLength(3);
    await expect(readTable({ ...table, wanted: [1] }, '')).rejects.toThrow("of 'b' in text is not supported");
  });

  it('has a limit on the length of a line', async () => {
    const chunks = ['a\n', ...Array(65).fill('x'.repeat(1 << 20))];
    await expect(linesOf(chunks)).rejects.toThrow("In 'part-0': Line 2 is longer than 64 MB");
  });

  it('gives a row for each line or an error for the user, whatever it holds', async () => {
    const marks = [...'{}[]":,\\ \x01\x02\x03\xff-.e01', '"a":', '"b":', '"x":', '{"a":[', 'null', '\\u'];
    const line = fc.array(fc.constantFrom(...marks)).map((parts) => Buffer.from(`{${parts.join('')}\n`, 'latin1'));
    const lines = fc.sample(line, { seed: 1, numRuns: 3000 });
    const types = ['array<struct<x:string,y:decimal(9,2)>>', 'map<string,timestamp>'];
    const parameters = { 'escape.delim': '\\', 'ignore.malformed.json': 'true', 'use.null.for.invalid.data': 'true' };
    for (const table of [{ types }, { serde: OPENX, types }, { serde: OPEN_CSV, types: ['string', 'double'] }])
      expect(await readTable({ ...table, parameters }, Buffer.concat(lines))).toHaveLength(lines.length);
    for (const each of lines.slice(0, 100)) {
      const outcome = await readTable({ serde: JSON_SERDE, types }, each).catch((error) => error);
      expect(outcome instanceof ThetisError ? outcome.code : outcome.length).toBeOneOf(['invalid-data', 1]);
    }
  });
});

describe('textFormatOf', () => {
  it('keeps only the parameters that bear on the rows', () => {
    expect(textFormatOf(LAZY, TEXT_INPUT, { numRows: '7', 'field.delim': ',' })).toEqual({
      kind: 'lazy-simple',
      parameters: { 'field.delim': ',', 'serialization.lib': LAZY },
    });
  });

  it('refuses what it would read otherwise than Hive', () => {
    expect(textFormatOf('org.apache.hadoop.hive.serde2.RegexSerDe', TEXT_INPUT, {})).toBeUndefined();
    const sequences = 'org.apache.hadoop.mapred.SequenceFileInputFormat';
    expect(() => textFormatOf(LAZY, sequences, {})).toThrow(`The input format ${sequences} is not supported`);
    expect(() => textFormatOf(OPENX, TEXT_INPUT, { 'strip.outer.array': 'true' })).toThrow("'strip.outer.array'");
  });
});
