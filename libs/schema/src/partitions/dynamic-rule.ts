import { ThetisError, unknownName, unsupported } from '@thetis/errors';
import { type Properties, settingZone } from '@thetis/types';
import { addUnits, clockText, parseWallTime, type WallTime } from './calendar';

export const DYNAMIC_PREFIX = 'dynamic_partition.';

const MAX_CREATED = 500;
const LEAST_INT = -(2 ** 31);
const GREATEST_INT = 2 ** 31 - 1;
const UNITS = ['hour', 'day', 'week', 'month', 'year'] as const;

const HONOURED = [
  'enable',
  'time_unit',
  'time_zone',
  'start',
  'end',
  'prefix',
  'buckets',
  'create_history_partition',
  'history_partition_num',
  'start_day_of_week',
  'start_day_of_month',
  'reserved_history_periods',
] as const;
const TUNING = ['replication_num', 'replication_allocation', 'hot_partition_num', 'storage_medium'];

type Setting = (typeof HONOURED)[number];

/** What the `dynamic_partition.*` properties say. Offsets count periods from the present one. */
export interface DynamicRule {
  readonly enabled: boolean;
  readonly unit: (typeof UNITS)[number];
  readonly timeZone?: string;
  /** Without it, nothing is dropped. */
  readonly start?: number;
  readonly firstCreated: number;
  readonly end: number;
  readonly prefix: string;
  readonly buckets?: number;
  /** Of a week, with Monday as 1, or of a month. */
  readonly firstDay: number;
  /** Each from `lower` up to, but without, `upper`. */
  readonly reserved: readonly { readonly lower: WallTime; readonly upper: WallTime }[];
}

/** Refuses a property that is unknown or invalid. A rule that is switched off may be incomplete, and is then none. */
export function dynamicRuleOf(properties: Properties): DynamicRule | undefined {
  const given = Object.keys(properties).filter((name) => name.startsWith(DYNAMIC_PREFIX));
  if (given.length === 0) return undefined;
  for (const name of given) checkName(name, properties[name]);

  const read = new SettingReader(properties);
  const enabled = read.flag('enable') ?? true;
  const unit = read.unit();
  const written = read.integer('start', LEAST_INT, -1);
  const start = written === LEAST_INT ? undefined : written;
  const end = read.integer('end', 0, GREATEST_INT);
  const prefix = read.prefix();
  const history = read.integer('history_partition_num', -1, GREATEST_INT) ?? -1;
  const earliest = Math.max(start ?? -Infinity, history === -1 ? -Infinity : -history);
  const firstCreated = read.flag('create_history_partition') && earliest > -Infinity ? earliest : 0;
  const firstDays = { week: read.integer('start_day_of_week', 1, 7), month: read.integer('start_day_of_month', 1, 28) };
  const optional = { start, timeZone: read.timeZone(), buckets: read.integer('buckets', 1, GREATEST_INT) };

  if (unit === undefined || end === undefined || prefix === undefined) {
    if (!enabled) return undefined;
    const missing = unit === undefined ? 'time_unit' : end === undefined ? 'end' : 'prefix';
    throw new ThetisError('invalid-argument', `Dynamic partitions need the property '${DYNAMIC_PREFIX}${missing}'`);
  }
  if (enabled && end - firstCreated > MAX_CREATED) {
    const message = `Dynamic partitions may span at most ${MAX_CREATED} periods, and these span ${end - firstCreated}`;
    throw new ThetisError('limit-exceeded', message);
  }
  const firstDay = (unit === 'week' || unit === 'month' ? firstDays[unit] : undefined) ?? 1;
  return { ...optional, enabled, unit, firstCreated, end, prefix, firstDay, reserved: read.periods(unit) };
}

function checkName(name: string, value: string | undefined): void {
  const known = [...HONOURED, ...TUNING].map((setting) => DYNAMIC_PREFIX + setting);
  if (known.includes(name)) return;
  if (name !== `${DYNAMIC_PREFIX}storage_policy`) {
    throw unknownName('invalid-argument', `Unknown table property '${name}'`, name, known);
  }
  if (value !== '') throw unsupported(`The table property '${name}'`);
}

class SettingReader {
  constructor(private readonly properties: Properties) {}

  flag(setting: Setting): boolean | undefined {
    return this.read(setting, 'true or false', (text) =>
      /^(true|false)$/i.test(text) ? text.toLowerCase() === 'true' : undefined,
    );
  }

  integer(setting: Setting, least: number, greatest: number): number | undefined {
    return this.read(setting, `a whole number from ${least} to ${greatest}`, (text) =>
      /^[+-]?\d+$/.test(text) && Number(text) >= least && Number(text) <= greatest ? Number(text) : undefined,
    );
  }

  unit(): DynamicRule['unit'] | undefined {
    return this.read('time_unit', 'HOUR, DAY, WEEK, MONTH or YEAR', (text) =>
      UNITS.find((unit) => unit === text.toLowerCase()),
    );
  }

  prefix(): string | undefined {
    return this.read('prefix', 'a letter, and up to 63 more letters, digits, _ or -', (text) =>
      /^\p{L}[\p{L}\d_-]{0,63}$/u.test(text) ? text : undefined,
    );
  }

  timeZone(): string | undefined {
    return this.read('time_zone', 'an offset such as +08:00, or a name such as Europe/Paris', settingZone);
  }

  periods(unit: DynamicRule['unit']): DynamicRule['reserved'] {
    const form = unit === 'hour' ? 'yyyy-MM-dd HH:mm:ss' : 'yyyy-MM-dd';
    const timeOf = (text = ''): WallTime => {
      const time = parseWallTime(text);
      return !Number.isNaN(time) && clockText(time).slice(0, form.length) === text ? time : NaN;
    };
    const parse = (text: string): DynamicRule['reserved'] | undefined => {
      if (text.toUpperCase() === 'NULL') return [];
      const periods = text.split(/(?<=\]),/).map((period) => {
        const [, first, last] = /^\[([^,]*),([^,]*)\]$/.exec(period) ?? [];
        return { lower: timeOf(first), upper: addUnits(timeOf(last), 1, unit === 'hour' ? 'second' : 'day') };
      });
      return periods.every(({ lower, upper }) => lower < upper) ? periods : undefined;
    };
    return this.read('reserved_history_periods', `periods [${form},${form}],…, each with its start first`, parse) ?? [];
  }

  private read<Value>(setting: Setting, wanted: string, parse: (text: string) => Value | undefined): Value | undefined {
    const name = DYNAMIC_PREFIX + setting;
    const text = this.properties[name];
    if (text === undefined) return undefined;
    const value = parse(text);
    if (value !== undefined) return value;
    throw new ThetisError('invalid-argument', `The property '${name}' must be ${wanted}, not '${text}'`);
  }
}
