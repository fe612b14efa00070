import type { CachedObject, Memo } from '@thetis/file-cache';
import { type LakeField, mayMatch } from '@thetis/lake';
import {
  describeOrc,
  ORC_TRANSCODING_VERSION,
  type OrcField,
  type OrcFile,
  stripesThatMayMatch,
  transcodeOrc,
  withCalendar,
} from '@thetis/orc';
import { isInteger, isNested, isText, sameType } from '@thetis/types';
import { matchField } from '../match-field';
import { deriveParquet, fetchWhole } from './derived';
import { type Asking, countedOutline, findWanted, type Outline, type Piece, requireFields } from './outline';

/** Decoded, a value of no fixed size is taken to have this many bytes, and any other 8. */
const USUAL_VALUE_BYTES = 32;
const USUAL_COMPRESSION = 3;

const TAIL: Memo<OrcFile> = {
  make: (object) =>
    describeOrc({
      name: `'${object.location}'`,
      size: object.size,
      read: (start, length) => object.read({ start, end: start + length }),
    }),
  weigh: ({ fields, stripes }) =>
    256 * fields.length + stripes.reduce((sum, { statistics }) => sum + 256 + (statistics?.length ?? 0), 0),
};

/** Whether the table's values are the very ones that the statistics are of. */
function keepsValues({ type, instant, uuid }: LakeField, stored: OrcField): boolean {
  if (uuid || instant !== stored.instant || type.kind === 'char') return false;
  return sameType(type, stored.type) || [isInteger, isText].some((is) => is(type) && is(stored.type));
}

export async function outlineOrc(
  object: CachedObject,
  proleptic: boolean | undefined,
  { wanted, predicate, signal }: Asking,
): Promise<Outline> {
  const file = withCalendar(await object.remember(TAIL), proleptic);
  if (file.stripes.length === 0) return countedOutline([]);
  const { schema } = wanted;
  // Hive before version 2 left the names of the columns out.
  const isNameless = file.fields.every(({ name }) => /^_col\d+$/.test(name));
  const matchBy = isNameless && schema.matchBy === 'name' ? 'position' : schema.matchBy;
  const inFile = wanted.fields.map((field) => matchField(field, schema.fields.indexOf(field), file.fields, matchBy));
  requireFields(object, wanted, inFile);
  const columns = [...new Set(inFile)].filter((position) => position >= 0).sort((a, b) => a - b);
  const fields = columns.flatMap((position) => file.fields[position] ?? []);
  const positions = inFile.map((position) => columns.indexOf(position));

  const stripes = stripesThatMayMatch(file, (summaryOf) =>
    mayMatch(predicate, (name) => {
      const found = findWanted(name, wanted, inFile, file.fields);
      return found && keepsValues(found.field, found.column) ? summaryOf(found.column) : undefined;
    }),
  );
  const width = fields.reduce((sum, { type }) => sum + (isText(type) || isNested(type) ? USUAL_VALUE_BYTES : 8), 0);
  const expansion = (USUAL_COMPRESSION * fields.length) / file.fields.length;
  const portions = stripes.map(({ firstRow, rowCount, offset, footerOffset }, index) => {
    const cost = Math.max(width * rowCount, expansion * (footerOffset - offset));
    return { index, firstRow, rowCount, cost };
  });
  if (fields.length === 0) return countedOutline(portions);

  return {
    portions,
    open(opened, taken) {
      const source = {
        name: `'${opened.location}'`,
        size: opened.size,
        read: (start: number, length: number) => fetchWhole(opened, { start, end: start + length }),
        stream: (start: number, length: number) => opened.fetch({ start, end: start + length }),
      };
      const pieces = taken
        .flatMap(({ index }) => stripes[index] ?? [])
        .map(async (stripe): Promise<Piece> => {
          const name = JSON.stringify(['orc', ORC_TRANSCODING_VERSION, stripe.index, columns, proleptic]);
          const make = (): AsyncIterable<Uint8Array> =>
            transcodeOrc(source, { file, stripes: [stripe], fields }, signal);
          const { path, stored, rowCount } = await deriveParquet(opened, name, make);
          return { local: { path, stored, positions }, offset: stripe.firstRow, rowCount };
        });
      return Promise.all(pieces);
    },
  };
}
