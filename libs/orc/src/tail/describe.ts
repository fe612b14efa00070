import { ThetisError } from '@thetis/errors';
import { Fault, megabytes, overLimit, placed } from '../faults';
import { MAX_BLOCK_BYTES, MAX_METADATA_BYTES, MAX_STRIPE_ROWS } from '../limits';
import { JAVA_WRITER, type OrcCodec, type OrcFile, type OrcSource, type OrcStripe } from '../orc-file';
import { unpackMetadata } from '../streams/chunks';
import { loadCodec } from '../streams/codecs';
import { calendarOf } from './calendar';
import { Message } from './message';
import { readFields } from './schema';

const MAGIC = Buffer.from('ORC');
/** Most tails are shorter, so one read serves. */
const TAIL_GUESS = 32 << 10;

const POSTSCRIPT = { footerLength: 1, codec: 2, blockSize: 3, version: 4, metadataLength: 5, writerVersion: 6 };
const FOOTER = { stripes: 3, types: 4, rowCount: 6, writer: 9, encryption: 10 };
const STRIPE = { offset: 1, indexLength: 2, dataLength: 3, footerLength: 4, rowCount: 5 };
const CODECS: readonly OrcCodec[] = ['none', 'zlib', 'snappy', 'lzo', 'lz4', 'zstd'];
const BROTLI = 6;

/** Hive leaves a file of no bytes, or of only the first three, for a bucket with no rows. */
const EMPTY_FILE: OrcFile = {
  fields: [],
  rowCount: 0,
  stripes: [],
  writing: { codec: 'none', blockSize: 0, writer: JAVA_WRITER, writerVersion: 0, hybridCalendar: false },
};

function compressionOf(postscript: Message): { codec: OrcCodec; blockSize: number } {
  const [major = 0, minor = 11] = postscript.numbers(POSTSCRIPT.version);
  if (major > 0) throw new Fault(`format version ${major}.${minor} is not supported`, 'unsupported');
  const number = postscript.number(POSTSCRIPT.codec) ?? 0;
  const codec = CODECS[number];
  if (!codec) throw new Fault(`compression ${number === BROTLI ? 'BROTLI' : number} is not supported`, 'unsupported');
  const blockSize = codec === 'none' ? 0 : postscript.number(POSTSCRIPT.blockSize) || 256 << 10;
  if (blockSize > MAX_BLOCK_BYTES) throw overLimit('its compression block', megabytes(MAX_BLOCK_BYTES));
  return { codec, blockSize };
}

function readStripes(footer: Message, statistics: readonly Uint8Array[], contentEnd: number): OrcStripe[] {
  const hasStatistics = statistics.length === footer.repeated(FOOTER.stripes).length;
  let [firstRow, taken] = [0, 0];
  const stripes = Array.from(footer.messages(FOOTER.stripes), (stripe, index): OrcStripe => {
    const get = (field: keyof typeof STRIPE): number => stripe.number(STRIPE[field]) ?? 0;
    const [offset, footerLength, rowCount] = [get('offset'), get('footerLength'), get('rowCount')];
    const footerOffset = offset + get('indexLength') + get('dataLength');
    if (offset < taken || footerOffset + footerLength > contentEnd) throw new Fault(`stripe ${index} is out of place`);
    if (rowCount > MAX_STRIPE_ROWS) throw overLimit(`stripe ${index}`, `${MAX_STRIPE_ROWS} rows`);
    taken = footerOffset + footerLength;
    firstRow += rowCount;
    const place = { index, firstRow: firstRow - rowCount, rowCount, offset, footerOffset, footerLength };
    return { ...place, statistics: hasStatistics ? statistics[index] : undefined };
  });
  if (firstRow !== (footer.number(FOOTER.rowCount) ?? firstRow)) throw new Fault("its stripes' rows do not add up");
  return stripes.filter((stripe) => stripe.rowCount > 0);
}

async function readTail(source: OrcSource): Promise<OrcFile> {
  const guessStart = Math.max(0, source.size - TAIL_GUESS);
  const guess = await source.read(guessStart, source.size - guessStart);
  const read = async (start: number, end: number): Promise<Uint8Array> =>
    start >= guessStart ? guess.subarray(start - guessStart, end - guessStart) : source.read(start, end - start);

  // Hive 0.11 marks only the start.
  if (!MAGIC.equals(guess.subarray(-4, -1)) && !MAGIC.equals(await read(0, MAGIC.length)))
    throw new ThetisError('invalid-data', `${source.name} is not an ORC file`);
  if (source.size === MAGIC.length) return EMPTY_FILE;
  const footerEnd = source.size - 1 - (guess.at(-1) ?? 0);
  if (footerEnd < MAGIC.length) throw new Fault('it is cut short');
  const postscript = new Message(await read(footerEnd, source.size - 1));
  const footerStart = footerEnd - (postscript.number(POSTSCRIPT.footerLength) ?? 0);
  const statisticsStart = footerStart - (postscript.number(POSTSCRIPT.metadataLength) ?? 0);
  if (footerStart === footerEnd || statisticsStart < 0)
    throw new Fault('it is cut short, or its footer is out of place');
  if (footerEnd - statisticsStart > MAX_METADATA_BYTES) throw overLimit('its size', megabytes(MAX_METADATA_BYTES));

  const compression = compressionOf(postscript);
  const unpack = await loadCodec(compression.codec, compression.blockSize);
  const packed = await read(statisticsStart, footerEnd);
  const statistics = new Message(unpackMetadata(packed.subarray(0, footerStart - statisticsStart), unpack));
  const footer = new Message(unpackMetadata(packed.subarray(footerStart - statisticsStart), unpack));

  const variants = footer.message(FOOTER.encryption)?.messages(3) ?? [];
  const fields = readFields(
    footer.repeated(FOOTER.types),
    new Set(Array.from(variants, (each) => each.number(1) ?? 0)),
  );
  const stripes = readStripes(footer, statistics.repeated(1), statisticsStart);
  const writer = {
    writer: footer.number(FOOTER.writer) ?? JAVA_WRITER,
    writerVersion: postscript.number(POSTSCRIPT.writerVersion) ?? 0,
  };
  const writing = { ...compression, ...writer, ...calendarOf(footer, writer, fields) };
  return { fields, rowCount: stripes.reduce((sum, stripe) => sum + stripe.rowCount, 0), stripes, writing };
}

export async function describeOrc(source: OrcSource): Promise<OrcFile> {
  try {
    return source.size === 0 ? EMPTY_FILE : await readTail(source);
  } catch (error) {
    throw placed(error, source.name, 'its tail');
  }
}
