import { unsupported } from '@thetis/errors';
import { text, type VariableDefinition } from './definition';

/** Two are followed: ONLY_FULL_GROUP_BY and PIPES_AS_CONCAT. The rest change nothing, as in Doris. */
const KEPT_MODES: ReadonlySet<string> = new Set([
  'ERROR_FOR_DIVISION_BY_ZERO',
  'NO_AUTO_CREATE_USER',
  'NO_AUTO_VALUE_ON_ZERO',
  'NO_ENGINE_SUBSTITUTION',
  'NO_ZERO_DATE',
  'NO_ZERO_IN_DATE',
  'ONLY_FULL_GROUP_BY',
  'PIPES_AS_CONCAT',
  'STRICT_ALL_TABLES',
  'STRICT_TRANS_TABLES',
  'TRADITIONAL',
]);

export const sqlMode: VariableDefinition = text('ONLY_FULL_GROUP_BY,STRICT_TRANS_TABLES', (value) => {
  const modes = new Set(value.split(',').map((mode) => mode.trim().toUpperCase()));
  modes.delete('');
  for (const mode of modes) if (!KEPT_MODES.has(mode)) throw unsupported(`sql_mode ${mode}`);
  return [...modes].join(',');
});
