import { ThetisError, unknownName } from '@thetis/errors';
import { SETTING_TABLE, type Setting, type Settings } from './settings';

type Environment = Readonly<Record<string, string | undefined>>;

const ROWS: [name: string, setting: Setting<unknown>][] = Object.entries(SETTING_TABLE);
const FLAGS = ROWS.map(([, { flag }]) => `--${flag}`);

export function variableOf({ flag }: Setting<unknown>): string {
  return `THETIS_${flag.toUpperCase().replaceAll('-', '_')}`;
}

function readFlags(args: readonly string[]): Map<string, string> {
  const values = new Map<string, string>();
  const rest = [...args];
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    const [flag = '', ...inline] = arg.split('=');
    if (!flag.startsWith('-')) {
      throw new ThetisError('startup', `Argument ${args.length - rest.length} follows no flag; see thetis --help`);
    }
    if (!FLAGS.includes(flag)) throw unknownName('startup', `Unknown flag '${flag}'`, flag, FLAGS);
    const value = inline.length > 0 ? inline.join('=') : rest[0]?.startsWith('--') ? undefined : rest.shift();
    if (value === undefined) throw new ThetisError('startup', `${flag} needs a value`);
    values.set(flag, value);
  }
  return values;
}

function valueOf(setting: Setting<unknown>, flags: ReadonlyMap<string, string>, environment: Environment): unknown {
  const flag = `--${setting.flag}`;
  // Compose files and shells pass an unset variable on as an empty one.
  const text = flags.get(flag) ?? (environment[variableOf(setting)] || setting.default);
  if (text === undefined) return undefined;
  const parsed = setting.schema.safeParse(text);
  if (parsed.success) return parsed.data;
  const source = flags.has(flag) ? flag : variableOf(setting);
  const given = setting.secret ? '' : `, not ${JSON.stringify(text)}`;
  throw new ThetisError('startup', `${source} must be ${setting.expected}${given}`);
}

/** A flag wins over its variable, and a variable over the default. */
export function readSettings(args: readonly string[], environment: Environment): Settings {
  const flags = readFlags(args);
  return Object.fromEntries(ROWS.map(([name, setting]) => [name, valueOf(setting, flags, environment)])) as Settings;
}

export function describeSettings(): string {
  return ROWS.map(([, setting]) => {
    const usage = `--${setting.flag} ${setting.placeholder}`.padEnd(32);
    const fallback = setting.default === undefined ? '' : ` (default: ${setting.default})`;
    return `  ${usage}${variableOf(setting)}\n      ${setting.help}${fallback}`;
  }).join('\n');
}
