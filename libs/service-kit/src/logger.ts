import { destination, type Logger, pino, stdTimeFunctions } from 'pino';
import type { Settings } from './settings';

export type { Logger };

/** JSON lines on stderr, written at once so that none is lost when the process ends. */
export function createLogger(level: Settings['logLevel'], service?: string): Logger {
  return pino(
    {
      level,
      base: { service },
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
    },
    destination({ fd: process.stderr.fd, sync: true }),
  );
}
