import { elapsed, firstWhere, meets, MICROSECONDS, type Timeline } from './timeline';

const LONGEST_PATTERN = 100;
const NO_MATCH = -1;

/** One row: any, or one that meets a condition. */
interface Event {
  readonly kind: 'event';
  readonly condition?: number;
}

/** Any number of rows, after which from `least` to `most` whole seconds have passed. */
interface Gap {
  readonly kind: 'gap';
  readonly least: number;
  readonly most: number;
}

type Step = Event | Gap;

const ANY_GAP: Gap = { kind: 'gap', least: 0, most: Infinity };

function timedGap(operator: string, seconds: number): Gap {
  const bound = seconds + (operator === '>' ? 1 : operator === '<' ? -1 : 0);
  return {
    kind: 'gap',
    least: operator.startsWith('<') ? 0 : bound,
    most: operator.startsWith('>') ? Infinity : bound,
  };
}

function parsePattern(pattern: string, conditions: number): Step[] {
  const token = /\.\*|\.|\(\?(\d{1,9})\)|\(\?t(<=|>=|==|<|>)(\d{1,15})\)/y;
  const steps = [ANY_GAP as Step];
  for (let wasTimed = false; token.lastIndex < pattern.length;) {
    const fault = (at: number, reason: string): Error =>
      new Error(`Invalid sequence pattern at character ${at + 1}: ${reason}`);
    const at = token.lastIndex;
    const [text, number, operator, seconds] = token.exec(pattern) ?? [];
    if (text === undefined) throw fault(at, 'expected (?N), (?t<N), . or .*');
    if (steps.length > LONGEST_PATTERN) throw fault(at, `it has over ${LONGEST_PATTERN} parts`);
    if (operator && wasTimed) throw fault(at, 'a time condition must follow an event');
    if (number && !(Number(number) >= 1 && Number(number) <= conditions)) {
      throw fault(at, `there is no condition ${number}`);
    }
    wasTimed = operator !== undefined;
    if (operator) steps.push(timedGap(operator, Number(seconds)));
    else if (number) steps.push({ kind: 'event', condition: Number(number) - 1 });
    else steps.push(text === '.' ? { kind: 'event' } : ANY_GAP);
  }
  return steps;
}

function beforeEvent(timeline: Timeline, { condition }: Event, rest: Int32Array): Int32Array {
  return rest.map((_, row) =>
    condition === undefined || meets(timeline, row, condition) ? (rest[row + 1] ?? NO_MATCH) : NO_MATCH,
  );
}

/** A gap is as short as lets the rest match. Its time runs from the event before it, or else from its own start. */
function beforeGap(timeline: Timeline, { least, most }: Gap, followsEvent: boolean, rest: Int32Array): Int32Array {
  const rows = rest.length - 1;
  const nextMatch = new Int32Array(rows + 1).fill(rows);
  for (let row = rows - 1; row >= 0; row--)
    nextMatch[row] = rest[row] === NO_MATCH ? (nextMatch[row + 1] ?? rows) : row;
  return rest.map((end, row) => {
    if (row === rows) return least === 0 ? end : NO_MATCH;
    const seconds = (to: number): bigint => elapsed(timeline, followsEvent ? row - 1 : row, to) / MICROSECONDS;
    const target = nextMatch[least === 0 ? row : firstWhere(row, rows, (to) => seconds(to) >= least)] ?? rows;
    return target < rows && (most === Infinity || seconds(target) <= most) ? (rest[target] ?? NO_MATCH) : NO_MATCH;
  });
}

/**
 * For each row, where the earliest match from there on ends. It is worked out from the last step to the first, so no
 * pattern takes more than a few passes over the rows for each of its steps.
 */
function matchEnds(timeline: Timeline, pattern: string, conditions: number): Int32Array {
  const steps = parsePattern(pattern, conditions);
  return steps.reduceRight<Int32Array>(
    (rest, step, index) =>
      step.kind === 'event'
        ? beforeEvent(timeline, step, rest)
        : beforeGap(timeline, step, steps[index - 1]?.kind === 'event', rest),
    Int32Array.from({ length: timeline.events.length + 1 }, (_, row) => row),
  );
}

/** The matches of a pattern that do not overlap. Every row of the timeline meets some condition. */
export function countSequences(timeline: Timeline, pattern: string, conditions: number): number {
  const ends = matchEnds(timeline, pattern, conditions);
  let count = 0;
  for (let row = 0; row < timeline.events.length && ends[row] !== NO_MATCH; count++) {
    row = Math.max(ends[row] ?? 0, row + 1);
  }
  return count;
}
