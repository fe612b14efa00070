import { unsupported } from '@thetis/errors';
import { compressionOfPath, encodingNamed, readEncodedText } from '@thetis/formats';
import type { Properties } from '@thetis/types';
import { lineDelimiterOf } from './lines';
import { separatorsOf } from './serdes/separators';

function encodingOf(parameters: Properties): string | undefined {
  const name = parameters['serialization.encoding'];
  if (name === undefined) return undefined;
  // Java's Latin-1 is the standard's, and not Windows'.
  const encoding = /^(iso[-_]?8859[-_]?1|latin1)$/i.test(name) ? 'iso-8859-1' : encodingNamed(name);
  if (encoding === undefined) throw unsupported(`The serialization.encoding '${name}'`);
  return encoding;
}

/** A file's bytes, decompressed, as UTF-8 with no byte-order mark. */
export function plainText(
  location: string,
  parameters: Properties,
  bytes: AsyncIterable<Uint8Array>,
  signal: AbortSignal,
): AsyncIterable<Buffer> {
  if (/\.lzo(_deflate)?$/i.test(location)) throw unsupported('LZO compression of text');
  const delimiters = [...separatorsOf(parameters, 'utf8'), lineDelimiterOf(parameters)];
  const expectsZeros = delimiters.some((delimiter) => delimiter?.includes(0));
  const stored = { compression: compressionOfPath(location), encoding: encodingOf(parameters), expectsZeros };
  return readEncodedText(stored, bytes, signal);
}
