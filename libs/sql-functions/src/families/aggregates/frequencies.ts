import { unsupported } from '@thetis/errors';
import { type DataType, STRING } from '@thetis/types';
import { nth } from '../../arguments';
import { callback } from '../../callback';
import { requireOrdered } from '../../conversion/comparison';
import { orderKey } from '../../conversion/numeric-text';
import { spellCast } from '../../conversion/spell-cast';
import { aggregate, type Spelling } from '../../definition';
import { boundedList } from '../../sql/bounded-list';
import { markers, unlessNull, using } from '../../sql/fragments';
import { fields } from '../../sql/lists';
import { equalHeights, equalWidths } from './histograms';
import { listed, tally } from './rows';
import { atLeastOne, settings } from './settings';

const DEFAULT_BUCKETS = 128;

/** The entries of a tally as a JSON object. */
const jsonObject = (entries: string, key: string, count: string): string =>
  `'{' || coalesce(list_aggregate(list_transform(${entries}, lambda entry: CAST(to_json(entry['${key}']) AS VARCHAR) || ':' || entry['${count}']), 'string_agg', ','), '') || '}'`;

/** `$0` in the rows where no argument is NULL. */
const valueOf = ({ args }: Spelling): string =>
  args.length === 1 ? '$0' : `CASE WHEN ${markers(args).slice(1).join(' + ')} IS NOT NULL THEN $0 END`;

/** Of equally frequent values, Doris puts the larger first. */
function mostFrequent(call: Spelling): string {
  const ranked = `list_transform(${tally(valueOf(call))}, lambda entry: {'times': entry['value'], 'item': entry['key']})`;
  return `list_slice(list_sort(${ranked}, 'DESC'), 1, ${atLeastOne('$1', 'number of values')})`;
}

/** The places of the heaviest values, given the weights in the order of the values, and where each new value starts. */
const heaviest = callback('heaviest', ['bigint[]', 'boolean[]', 'int'], 'bigint[]', (weights, isNew, most) => {
  const runs: { place: number; weight: bigint }[] = [];
  for (const [index, weight] of weights.entries()) {
    const run = isNew[index] ? undefined : runs.at(-1);
    if (run) run.weight += weight ?? 0n;
    else runs.push({ place: index + 1, weight: weight ?? 0n });
  }
  runs.sort((a, b) => Number(b.weight - a.weight) || b.place - a.place);
  return runs.slice(0, most).map(({ place }) => BigInt(place));
});

function mostWeighty({ args }: Spelling): string {
  const rows = `list_sort(${listed(`{'item': $0, 'weight': $1}`, markers(args))})`;
  const isNew = `list_transform(sorted, lambda entry, turn: turn = 1 OR entry['item'] <> sorted[turn - 1]['item'])`;
  const places = heaviest(fields('sorted', 'weight'), isNew, atLeastOne('$2', 'number of values'));
  return using(
    'sorted',
    boundedList(rows, 'topn_weighted', 'rows in a group'),
    `list_select(${fields('sorted', 'item')}, ${places})`,
  );
}

function countByEnum({ args }: Spelling): string {
  const summaries = markers(args).map(
    (value) =>
      `'{"cbe":' || ${jsonObject(tally(value), 'key', 'value')} || ',"notnull":' || count(${value})$OVER ||
      ',"null":' || (count(*)$OVER - count(${value})$OVER) || ',"all":' || count(*)$OVER || '}'`,
  );
  return `CASE WHEN count(*)$OVER = 0 THEN '[]' ELSE '[' || concat_ws(',', ${summaries.join(', ')}) || ']' END`;
}

const asText = (sql: string, type: DataType): string =>
  (spellCast(type, STRING, 'duckdb') ?? '$0').replaceAll('$0', sql);

function histogram(call: Spelling): string {
  const { args } = call;
  const texts = `list_transform(entries, lambda counted: ${asText(`counted['key']`, nth(args, 0).type)})`;
  const buckets = args.length === 1 ? String(DEFAULT_BUCKETS) : `coalesce(${atLeastOne('$1', 'number of buckets')}, 1)`;
  return using(
    'entries',
    boundedList(`coalesce(${tally(valueOf(call))}, [])`, 'histogram', 'distinct values in a group'),
    equalHeights(texts, fields('entries', 'value'), buckets),
  );
}

function linearHistogram({ args }: Spelling): string {
  const offset = args.length > 2 ? '$2' : '0';
  const entries = `coalesce(${tally(`floor(($0 - ${offset}) / $1)`)}, [])`;
  const body = equalWidths(
    fields('entries', 'key'),
    fields('entries', 'value'),
    'coalesce($1, 1)',
    `coalesce(${offset}, 0)`,
  );
  return using('entries', boundedList(entries, 'linear_histogram', 'buckets'), body);
}

/** DuckDB gives 0 for no values. */
function entropy({ args }: Spelling): string {
  const value = args.length === 1 ? '$0' : unlessNull(markers(args), 'row($*)');
  return `CASE WHEN count(${value})$OVER > 0 THEN entropy(${value})$OVER END`;
}

const TOP = settings({ 1: 'number of values', 2: 'space rate' });

export const FREQUENCIES = [
  aggregate('entropy(comparable...) -> double', 'The Shannon entropy, in bits, of the rows without NULL', entropy, {
    accepts: [],
  }),
  aggregate(
    'topn(text, int, [int]) -> string',
    'A JSON object of the n most frequent values and their counts. It is exact, whatever the space rate',
    (call) =>
      using('top', mostFrequent(call), `CASE WHEN top IS NOT NULL THEN ${jsonObject('top', 'item', 'times')} END`),
    { bind: TOP },
  ),
  aggregate(
    'topn_array(comparable, int, [int]) -> array<same>',
    'The n most frequent values; of equally frequent ones, the larger first',
    (call) => fields(mostFrequent(call), 'item'),
    { bind: TOP },
  ),
  aggregate(
    'topn_weighted(comparable, bigint, int, [int]) -> array<same>',
    'The n values with the largest sums of the second argument',
    mostWeighty,
    { accepts: [], bind: settings({ 2: 'number of values', 3: 'space rate' }) },
  ),
  aggregate(
    'count_by_enum(text...) -> string',
    'JSON with an object for each argument: the count of each value as `cbe`, and `notnull`, `null` and `all`',
    countByEnum,
    { accepts: [] },
  ),
  aggregate(
    'histogram|hist(comparable, [int]) -> string',
    'JSON of at most n buckets, 128 by default, that hold about equally many rows',
    histogram,
    {
      bind(call) {
        const value = nth(call.args, 0);
        requireOrdered(value.type, call.name);
        if (orderKey(value) !== value) throw unsupported('A histogram of numbers kept as text, unless they are cast,');
        return settings({ 1: 'number of buckets' })(call);
      },
    },
  ),
  aggregate(
    'linear_histogram(double, double, [double]) -> string',
    'JSON of up to 10,000 buckets of a constant width, which start at an offset from its multiples',
    linearHistogram,
    { bind: settings({ 1: 'interval', 2: 'offset' }) },
  ),
];
