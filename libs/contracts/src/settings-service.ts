import type { Method, Nothing } from './call';

export const SETTINGS_SERVICE = 'settings';

export interface SettingInfo {
  /** Its flag, with underscores for the dashes. */
  readonly key: string;
  /** Masked if it is a secret, and empty if there is none. Sizes are in bytes. */
  readonly value: string;
  readonly type: 'int' | 'long' | 'String';
  readonly mutable: boolean;
  readonly help: string;
}

/** Served by every node, for its own process. */
export interface SettingsService {
  listSettings: Method<Nothing, SettingInfo[]>;
  /** Changes all or none, until the process ends. */
  changeSettings: Method<{ readonly values: Readonly<Record<string, string>> }>;
}
