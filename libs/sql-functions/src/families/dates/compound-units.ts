import { literal } from '@thetis/query-tree';
import { varchar } from '@thetis/types';
import { nth } from '../../arguments';
import { castTo } from '../../conversion/cast-to';
import { rewrite, type ScalarFunction, scalar } from '../../definition';
import { using } from '../../sql/fragments';
import { shifted, shiftedType, type Unit, UNITS } from './units';

const { raw } = String;

/** Each field with what `EXTRACT` writes before it, and its specifier. */
const FIELDS = [
  { name: 'year', separator: '', specifier: '%Y' },
  { name: 'month', separator: '-', specifier: '%m' },
  { name: 'day', separator: '', specifier: '%e' },
  { name: 'hour', separator: ' ', specifier: '%H' },
  { name: 'minute', separator: ':', specifier: '%i' },
  { name: 'second', separator: ':', specifier: '%s' },
  { name: 'microsecond', separator: '.', specifier: '%f' },
] as const;

interface CompoundUnit {
  readonly name: string;
  readonly fields: readonly (typeof FIELDS)[number][];
  /** The unit of its last field. */
  readonly smallest: Unit;
}

const sizeOf = (unit: Unit): number => ('months' in unit ? unit.months : unit.microseconds);

/** Every run of fields that all count months, or all count microseconds. */
const COMPOUNDS: CompoundUnit[] = FIELDS.flatMap((first, from) =>
  FIELDS.flatMap((last, to) =>
    from < to && 'months' in UNITS[first.name] === 'months' in UNITS[last.name]
      ? [{ name: `${first.name}_${last.name}`, fields: FIELDS.slice(from, to + 1), smallest: UNITS[last.name] }]
      : [],
  ),
);

export const COMPOUND_UNIT_NAMES = COMPOUNDS.map(({ name }) => name);

/** The smallest units in `$1`. Anything but digits separates its numbers, and the fields that it lacks are the first. */
function amount({ name, fields, smallest }: CompoundUnit): string {
  const terms = fields.map((field, index) => {
    const digits = `coalesce(numbers[${index - fields.length}], '0')`;
    const whole = field.name === 'microsecond' ? `${digits} || repeat('0', 6 - length(${digits}))` : digits;
    return `CAST(${whole} AS BIGINT) * ${sizeOf(UNITS[field.name]) / sizeOf(smallest)}`;
  });
  const sign = raw`CASE WHEN regexp_matches($1, '^\s*-') THEN -1 ELSE 1 END`;
  const failure = `error('An interval of ${name.toUpperCase()} has 1 to ${fields.length} numbers, unlike ' || $1)`;
  const total = `CASE WHEN len(numbers) BETWEEN 1 AND ${fields.length} THEN ${sign} * (${terms.join(' + ')}) WHEN numbers IS NOT NULL THEN ${failure} END`;
  return using('numbers', raw`regexp_extract_all($1, '\d+')`, total);
}

function shifting(compound: CompoundUnit, verb: 'add' | 'sub'): ScalarFunction {
  const { name, smallest } = compound;
  const sign = verb === 'add' ? '+' : '-';
  return scalar(
    `${name}_${verb}(moment, text) -> moment`,
    `\`x ${sign} INTERVAL '…' ${name.toUpperCase()}\``,
    ({ type }) => using('n', amount(compound), shifted('$0', `(${sign} n)`, smallest, type)),
    {
      bind(args, { self }) {
        const type = shiftedType(nth(args, 0).type, smallest);
        return self([castTo(nth(args, 0), type), nth(args, 1)], type);
      },
    },
  );
}

function extracting({ name, fields }: CompoundUnit): ScalarFunction {
  const format = fields.map(({ separator, specifier }, index) => (index === 0 ? '' : separator) + specifier).join('');
  return rewrite(
    `${name}(datetime) -> text`,
    `\`EXTRACT(${name.toUpperCase()} FROM x)\`, which is \`${format}\``,
    (args, { call }) => call('date_format', nth(args, 0), literal(varchar(), format)),
  );
}

export const COMPOUND_UNITS = COMPOUNDS.flatMap((compound) => [
  extracting(compound),
  shifting(compound, 'add'),
  shifting(compound, 'sub'),
]);
