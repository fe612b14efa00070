import { createReadStream } from 'node:fs';
import type { Readable } from 'node:stream';
import { crc32 } from 'node:zlib';
import { dataFile, SEPARATOR, type Table } from '@thetis/tpch';
import { type ClientCommand, readOutput } from '../stock-clients';

/** Runs the client, and fails unless it prints the generated rows, in any order. Resolves to their number. */
export async function checkWholeTable(command: ClientCommand, table: Table): Promise<number> {
  const printed = await readOutput(command, (output) => digest(output, '\t'));
  const generated = await digest(createReadStream(dataFile(table)), SEPARATOR);
  if (printed.rows !== generated.rows || printed.checksum !== generated.checksum) {
    throw new Error(`The ${printed.rows} rows from ${command.program} are not the ${generated.rows} of ${table.name}`);
  }
  return printed.rows;
}

async function digest(text: Readable, separator: string): Promise<{ rows: number; checksum: number }> {
  let rows = 0;
  let checksum = 0;
  let unfinished = '';
  for await (const chunk of text.setEncoding('latin1') as AsyncIterable<string>) {
    const lines = (unfinished + chunk.replaceAll(separator, SEPARATOR)).split('\n');
    unfinished = lines.pop() ?? '';
    rows += lines.length;
    for (const line of lines) checksum = (checksum + crc32(line)) % 2 ** 48;
  }
  return { rows, checksum };
}
