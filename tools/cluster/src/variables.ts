import { randomBytes } from 'node:crypto';
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { parseEnv } from 'node:util';
import type { Variables } from './interpolate';

function readVariables(file: string): NodeJS.Dict<string> {
  return existsSync(file) ? parseEnv(readFileSync(file, 'utf8')) : {};
}

/**
 * The environment, then `dotEnv`, as for Compose. The required ones are all secrets: one that is missing is made up,
 * and kept in `secretsFile` for the next run.
 */
export function variablesFrom(dotEnv: string, secretsFile: string): Variables {
  const values = { ...readVariables(secretsFile), ...readVariables(dotEnv), ...process.env };
  return (name, isRequired) => {
    if (isRequired && values[name] === undefined) {
      values[name] = randomBytes(24).toString('hex');
      appendFileSync(secretsFile, `${name}=${values[name]}\n`, { mode: 0o600 });
    }
    return values[name];
  };
}
