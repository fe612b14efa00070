import { ThetisError } from '@thetis/errors';
import type { SetFunction } from '@thetis/query-tree';
import { BIGINT } from '@thetis/types';
import { callback } from '../../../callback';
import { aggregate, type SetFunctionDefinition, type Spelling } from '../../../definition';
import { boundedList } from '../../../sql/bounded-list';
import { cast, markers, using } from '../../../sql/fragments';
import { fields } from '../../../sql/lists';
import { listed, whereKnown } from '../rows';
import { settings } from '../settings';
import { funnelDepth } from './funnel';
import { countSequences } from './sequence';
import { MOST_CONDITIONS, type Timeline } from './timeline';

const timelineOf = (times: readonly (bigint | null)[], events: readonly (bigint | null)[]): Timeline => ({
  times: times as readonly bigint[],
  events: events.map(Number),
});

const funnel = callback(
  'funnel',
  ['bigint[]', 'bigint[]', 'int', 'bigint', 'text'],
  'int',
  (times, events, conditions, seconds, mode) => funnelDepth(timelineOf(times, events), conditions, seconds, mode),
);

const sequences = callback(
  'sequences',
  ['bigint[]', 'bigint[]', 'int', 'text'],
  'int',
  (times, events, conditions, pattern) => countSequences(timelineOf(times, events), pattern, conditions),
);

/**
 * `body` of the times, the events and the number of conditions. The argument at `time` is followed by the conditions.
 * Of rows at the same time, those that meet earlier conditions come first.
 */
function overTimeline(
  { args }: Spelling,
  time: number,
  keep: 'all' | 'meeting',
  body: (times: string, events: string, conditions: string) => string,
): string {
  const conditions = markers(args).slice(time + 1);
  const events = conditions.map((condition, index) => `${cast(condition, BIGINT)} * ${2 ** index}`).join(' + ');
  const rows = `list_sort(${listed(`{'time': epoch_us($${time}), 'events': ${events}}`, markers(args))})`;
  const kept = keep === 'all' ? rows : `list_filter(${rows}, lambda entry: entry['events'] > 0)`;
  return using(
    'timeline',
    boundedList(kept, 'An aggregate of events', 'rows in a group'),
    body(fields('timeline', 'time'), fields('timeline', 'events'), String(conditions.length)),
  );
}

const sequenceCount = (call: Spelling): string =>
  overTimeline(call, 1, 'meeting', (...rows) => sequences(...rows, '$0'));

function retention({ args }: Spelling): string {
  const ever = markers(args).map((condition) => `bool_or(${condition})${whereKnown(markers(args))}$OVER`);
  const [first = ''] = ever;
  return `CASE WHEN ${first} IS NOT NULL THEN [${ever.map((met) => `${first} AND ${met}`).join(', ')}] END`;
}

/** The conditions start at the argument `first`. */
const conditionsFrom = (
  first: number,
  names: Parameters<typeof settings>[0],
): Pick<SetFunctionDefinition, 'accepts' | 'bind'> => ({
  accepts: [],
  bind(call: SetFunction) {
    if (call.args.length - first <= MOST_CONDITIONS) return settings(names)(call);
    throw new ThetisError('invalid-argument', `Function ${call.name} takes at most ${MOST_CONDITIONS} conditions`);
  },
});

export const EVENT_AGGREGATES = [
  aggregate(
    'retention(boolean...) -> array<boolean>',
    'For each condition, whether some row meets it and some row meets the first',
    retention,
    conditionsFrom(0, {}),
  ),
  aggregate(
    'window_funnel|window_funnel_v1(bigint, text, datetime, boolean...) -> int',
    'How many conditions are met in turn within some seconds, in the mode `default`, `deduplication`, `fixed` or `increase`',
    (call) => overTimeline(call, 2, 'all', (...rows) => funnel(...rows, '$0', '$1')),
    conditionsFrom(3, { 0: 'window', 1: 'mode' }),
  ),
  aggregate(
    'sequence_match(text, datetime, boolean...) -> boolean',
    'Whether the rows that meet a condition match a pattern of `(?1)`, `(?t>60)`, `.` and `.*`',
    (call) => `${sequenceCount(call)} > 0`,
    conditionsFrom(2, { 0: 'pattern' }),
  ),
  aggregate(
    'sequence_count(text, datetime, boolean...) -> bigint',
    'The number of such matches that do not overlap',
    (call) => `coalesce(${sequenceCount(call)}, 0)`,
    conditionsFrom(2, { 0: 'pattern' }),
  ),
];
