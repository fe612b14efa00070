import type { SettingInfo, SettingsService } from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';
import type { Logger } from './logger';
import { type Setting, SETTING_TABLE, type Settings } from './settings';

/** Whoever reads one of these must do so at each use. */
const MUTABLE: ReadonlySet<string> = new Set<keyof Settings>([
  'drainTimeoutSeconds',
  'logLevel',
  'maintenanceIntervalSeconds',
  'maxConnections',
  'recycleBinExpirySeconds',
]);

const ROWS = Object.entries<Setting<unknown>>(SETTING_TABLE).map(([name, setting]) => ({
  ...setting,
  name: name as keyof Settings,
  key: setting.flag.replaceAll('-', '_'),
}));

const TYPES: Readonly<Record<string, SettingInfo['type']>> = {
  PORT: 'int',
  COUNT: 'int',
  SECONDS: 'int',
  SIZE: 'long',
};

function textOf(value: Settings[keyof Settings], secret: boolean): string {
  if (value === undefined) return '';
  if (secret) return '*XXX';
  return typeof value === 'object' ? `${value.host}:${value.port}` : String(value);
}

/** Throws unless a running process can take this value. `spelling` is the key as the user wrote it. */
export function checkSetting(key: string, text: string, spelling = key): [name: keyof Settings, value: unknown] {
  const refusal = (why: string): Error => new ThetisError('invalid-argument', `Config '${spelling}' ${why}`);
  const row = ROWS.find((candidate) => candidate.key === key);
  if (row === undefined) throw refusal('does not exist');
  if (!MUTABLE.has(row.name)) throw refusal(`is not mutable: start the process with --${row.flag}`);
  const parsed = row.schema.safeParse(text);
  if (!parsed.success) throw refusal(`must be ${row.expected}, not ${JSON.stringify(text.slice(0, 200))}`);
  return [row.name, parsed.data];
}

/** Shows a process's settings, and changes them in place. */
export class LiveSettings implements SettingsService {
  private readonly listeners: (() => void)[] = [];

  constructor(
    private readonly settings: Settings,
    private readonly log: Logger,
  ) {}

  /** Told after any setting has changed. */
  onChange(listener: () => void): void {
    this.listeners.push(listener);
  }

  listSettings(): Promise<SettingInfo[]> {
    return Promise.resolve(
      ROWS.map(({ name, key, placeholder, secret = false, help }) => ({
        key,
        value: textOf(this.settings[name], secret),
        type: TYPES[placeholder] ?? 'String',
        mutable: MUTABLE.has(name),
        help,
      })),
    );
  }

  changeSettings({ values }: Parameters<SettingsService['changeSettings']>[0]): Promise<void> {
    const changes = Object.entries(values).map(([key, text]) => checkSetting(key, text));
    Object.assign(this.settings, Object.fromEntries(changes));
    this.log.level = this.settings.logLevel;
    this.log.info({ values }, 'Settings were changed');
    for (const listener of this.listeners) listener();
    return Promise.resolve();
  }
}
