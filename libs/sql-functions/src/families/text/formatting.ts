import type { Expr } from '@thetis/query-tree';
import { DOUBLE, isInteger, isNumeric, varchar } from '@thetis/types';
import { constantOf, nth } from '../../arguments';
import { castTo } from '../../conversion/cast-to';
import { numericType } from '../../conversion/common-type';
import { type ScalarFunction, scalar, type Spelling } from '../../definition';
import { markers, using } from '../../sql/fragments';
import { occurrences } from './characters';
import { limited } from './growth';

const { raw } = String;

const WIDEST_FIELD = 9999;

/** How a field writes its value: as plain text, as a number with a fraction, or in some other style. */
type Style = 'plain' | 'fraction' | 'other';

interface FormatSyntax {
  readonly opener: string;
  /** Finds a width or a precision above `WIDEST_FIELD`, or one that an argument gives. */
  readonly unbounded: string;
  /** Each field, with the place of its value. */
  readonly fields: (format: string) => (readonly [place: number, style: Style])[];
}

const PERCENT: FormatSyntax = {
  opener: '%',
  unbounded: raw`(?:^|[^%])(?:%%)*%[^a-zA-Z%]*(?:[1-9]\d{4}|\*)`,
  fields: (format) =>
    Array.from(format.replaceAll('%%', '').matchAll(/%(?:(\d+)\$)?[^a-zA-Z%]*[hl]*(.?)/g), ([, at, verb], next) => [
      at ? Number(at) - 1 : next,
      verb === 's' ? 'plain' : /[efg]/i.test(verb ?? '') ? 'fraction' : 'other',
    ]),
};

const BRACES: FormatSyntax = {
  opener: '{',
  unbounded: raw`(?:^|[^{])(?:\{\{)*\{\d*:[^}]*(?:[1-9]\d{4}|\{)`,
  fields: (format) =>
    Array.from(format.replaceAll('{{', '').matchAll(/\{(\d*)(:[^{}]*)?\}/g), ([, at, spec], next) => [
      at ? Number(at) : next,
      spec === undefined ? 'plain' : /[efg]$|\.\d/i.test(spec) ? 'fraction' : 'other',
    ]),
};

/** DuckDB converts no value to suit its field, and writes a plain 1.0 where Doris writes 1. */
function formatValue(value: Expr, styles: readonly Style[]): Expr {
  if (!isNumeric(value.type) && value.type.kind !== 'boolean') return castTo(value, varchar());
  const type = numericType(value.type);
  const number = castTo(value, isInteger(type) && !styles.includes('fraction') ? type : DOUBLE);
  return styles.length > 0 && styles.every((style) => style === 'plain') ? castTo(number, varchar()) : number;
}

function formatter(heading: string, summary: string, { opener, unbounded, fields }: FormatSyntax): ScalarFunction {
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
      const styles = new Map<number, Set<Style>>();
      for (const [place, style] of fields(constantOf(args[0]) ?? '')) {
        styles.set(place, (styles.get(place) ?? new Set<Style>()).add(style));
      }
      const values = args.slice(1).map((value, place) => formatValue(value, [...(styles.get(place) ?? [])]));
      return self([nth(args, 0), ...values]);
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
