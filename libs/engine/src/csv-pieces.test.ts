import { Readable } from 'node:stream';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { csvPieces } from './csv-pieces';

async function piecesOf(csv: string, chunkBytes: number, targetBytes: number) {
  const bytes = Buffer.from(csv);
  const chunks = [];
  for (let at = 0; at < bytes.length; at += chunkBytes) chunks.push(bytes.subarray(at, at + chunkBytes));
  const pieces = [];
  for await (const piece of csvPieces(Readable.from(chunks), targetBytes)) pieces.push(piece.toString());
  return pieces;
}

describe('csvPieces', () => {
  it('cuts only between rows, and loses nothing', async () => {
    const text = fc.string({ unit: fc.constantFrom('a', '"', '\n', '\r', ',', 'é') });
    const row = text.map((value) => `1,"${value.replaceAll('"', '""')}"\n`);
    const size = fc.integer({ min: 1, max: 40 });
    await fc.assert(
      fc.asyncProperty(fc.array(row), size, size, async (rows, chunkBytes, targetBytes) => {
        const pieces = await piecesOf(rows.join(''), chunkBytes, targetBytes);
        const prefixes = rows.map((_, index) => rows.slice(0, index + 1).join(''));
        expect(pieces.join('')).toBe(rows.join(''));
        pieces.forEach((_, index) => expect(prefixes).toContain(pieces.slice(0, index + 1).join('')));
      }),
      { seed: 3, numRuns: 200 },
    );
  });

  it.each(['1,a\n2,b', '1,"a\n'])('refuses %j, which ends inside a row', async (csv) => {
    await expect(piecesOf(csv, 3, 100)).rejects.toMatchObject({ code: 'invalid-data' });
  });
});
