import type { Expr } from '@thetis/query-tree';
import { DOUBLE, isInteger, isNumeric, varchar } from '@thetis/types';
import { constantOf, nth } from '../../arguments';
import { castTo } from '../../conversion/cast-to';
import { type ScalarFunction, scalar, type Spelling } from '../../definition';
import { markers, using } from '../../sql/fragments';
import { occurrences } from './characters';
import { limited } from './growth';

const { raw } = String;

const WIDEST_FIELD = 9999;

interface FormatSyntax {
  readonly opener: string;
  /** Finds a width or a precision above `WIDEST_FIELD`, or one that an argument gives. */
  readonly unbounded: string;
  /** The places of the values that a format writes only as plain text. */
  readonly plainPlaces: (format: string) => number[];
}

const PERCENT: FormatSyntax = {
  opener: '%',
  unbounded: raw`(?:^|[^%])(?:%%)*%[^a-zA-Z%]*(?:[1-9]\d{4}|\*)`,
  plainPlaces(format) {
    const fields = Array.from(format.matchAll(/%[^a-zA-Z%]*[a-zA-Z%]/g), ([field]) => field);
    if (fields.some((field) => field.includes('$'))) return [];
    return fields.filter((field) => field !== '%%').flatMap((field, place) => (field.endsWith('s') ? [place] : []));
  },
};

const BRACES: FormatSyntax = {
  opener: '{',
  unbounded: raw`(?:^|[^{])(?:\{\{)*\{\d*:[^}]*(?:[1-9]\d{4}|\{)`,
  plainPlaces(format) {
    const fields = Array.from(format.replaceAll('{{', '').matchAll(/\{(\d*)([:}])/g), ([, index, next], place) => ({
      place: index ? Number(index) : place,
      isPlain: next === '}',
    }));
    const styled = new Set(fields.filter(({ isPlain }) => !isPlain).map(({ place }) => place));
    return fields.map(({ place }) => place).filter((place) => !styled.has(place));
  },
};

/** DuckDB writes a plain 1.0 where Doris writes 1, and takes no number for `%s`. So plain values go as Doris's text. */
function formatValue(value: Expr, isPlain: boolean): Expr {
  const typed = isNumeric(value.type) && !isInteger(value.type) ? castTo(value, DOUBLE) : value;
  return isNumeric(typed.type) && !isPlain ? typed : castTo(typed, varchar());
}

function formatter(heading: string, summary: string, { opener, unbounded, plainPlaces }: FormatSyntax): ScalarFunction {
  const name = heading.slice(0, heading.indexOf('('));
  const spell = ({ args }: Spelling): string => {
    const values = markers(args).slice(1);
    const longest = `greatest(${[WIDEST_FIELD, ...values.map((value) => `strlen(CAST(${value} AS VARCHAR))`)].join(', ')})`;
    const bounded = limited(name, [`${occurrences('$0', `'${opener}'`)} * ${longest}`], '$0');
    const refusal = `error('A width or a precision in ${name} must be written in the format, and be at most ${WIDEST_FIELD}')`;
    const format = `CASE WHEN regexp_matches($0, '${unbounded}') THEN ${refusal} ELSE ${bounded} END`;
    return `${name}(${[format, ...values].join(', ')})`;
  };
  return scalar(heading, summary, spell, {
    bind(args, { self }) {
      const plain = new Set(plainPlaces(constantOf(args[0]) ?? ''));
      return self([nth(args, 0), ...args.slice(1).map((value, place) => formatValue(value, plain.has(place)))]);
    },
  });
}

const MAGNITUDES = ['', 'K', 'M', 'B', 'T', 'Q'];

function abbreviated(): string {
  const steps = MAGNITUDES.slice(1).map((_, index) => `CAST(abs($0) >= 1e${3 * (index + 1)} AS INTEGER)`);
  const digits = `CASE WHEN size = 1 THEN '1' ELSE printf(CASE WHEN size < 10 THEN '%.2f' WHEN size < 100 THEN '%.1f' ELSE '%.0f' END, size) END`;
  const unit = `[${MAGNITUDES.map((letter) => `'${letter}'`).join(', ')}][step + 1]`;
  const text = `CASE WHEN $0 < 0 THEN '-' ELSE '' END || ${digits} || ${unit}`;
  return using('step', steps.join(' + '), using('size', 'abs($0) / pow(1000, step)', text));
}

const SIZE_UNITS = ['B', 'kB', 'MB', 'GB', 'TB', 'PB', 'EB', 'ZB', 'YB'];

function dataSize(): string {
  const power = `list_position([${SIZE_UNITS.map((unit) => `'${unit}'`).join(', ')}], ltrim($0, '0123456789.')) - 1`;
  const amount = `TRY_CAST(regexp_extract($0, '^[0-9.]*') AS DOUBLE)`;
  const bytes = `TRY_CAST(trunc(${amount} * pow(1024, ${power})) AS HUGEINT)`;
  const refusal = `error('parse_data_size takes a number and one of ${SIZE_UNITS.join(', ')}, not: ' || left($0, 50))`;
  return `CASE WHEN $0 IS NOT NULL THEN coalesce(${bytes}, ${refusal}) END`;
}

export const FORMATTING = [
  formatter('format(text, any...) -> text', 'Fills `{}`, `{1}` or `{:>8.2f}` with the values', BRACES),
  formatter('printf(text, [any...]) -> text', 'Fills `%s`, `%d` or `%8.2f` with the values', PERCENT),
  scalar('format_number(double) -> text', 'Three digits and one of K, M, B, T and Q', abbreviated()),
  scalar('parse_data_size(text) -> largeint', 'The bytes in a size such as `2.5MB`, in powers of 1024', dataSize()),
];
