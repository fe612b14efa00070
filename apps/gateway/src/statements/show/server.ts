import { mysqlErrorOf } from '@thetis/mysql-protocol';
import { BIGINT, INT } from '@thetis/types';
import type { Condition } from '../../sessions/session';
import { CHARACTER_SET, COLLATION } from '../../variables/character-set';
import { definitionOf, VARIABLE_NAMES, variableNamed } from '../../variables/system-variables';
import type { StatementContext } from '../context';
import { globalVariables, withLiveValues } from '../variable-values';
import { textColumns } from '../result';
import type { Listing, Subject } from './listing';

export async function showVariables({ scope }: Subject<'variables'>, context: StatementContext): Promise<Listing> {
  const variables = withLiveValues(scope === 'global' ? await globalVariables(context) : context.variables, context);
  return {
    columns: textColumns('Variable_name', 'Value', 'Default_Value', 'Changed'),
    rows: VARIABLE_NAMES.map((spelling) => {
      const name = variableNamed(spelling);
      const [value, definition] = [variables.text(name), definitionOf(name)];
      const initial = definition.scope === 'server' ? value : definition.default;
      return [spelling, value, initial, value === initial ? '0' : '1'];
    }),
  };
}

export function showStatus(_: unknown, { sessions }: StatementContext): Listing {
  const { uptimeSeconds, connections, statements } = sessions.status();
  const counters = { Questions: statements, Threads_connected: connections, Uptime: uptimeSeconds };
  return {
    columns: textColumns('Variable_name', 'Value'),
    rows: Object.entries(counters).map(([name, value]) => [name, String(value)]),
  };
}

function listConditions({ kind, count }: Subject<'warnings' | 'errors'>, conditions: readonly Condition[]): Listing {
  if (count) {
    const name = `@@session.${kind === 'warnings' ? 'warning' : 'error'}_count`;
    return { columns: [{ name, type: BIGINT }], rows: [[String(conditions.length)]] };
  }
  return {
    columns: [...textColumns('Level'), { name: 'Code', type: INT }, ...textColumns('Message')],
    rows: conditions.map(({ level, code, message }) => [level, String(mysqlErrorOf(code)[0]), message]),
    names: conditions.map(({ message }) => message),
  };
}

export function showWarnings(subject: Subject<'warnings'>, { session }: StatementContext): Listing {
  return listConditions(subject, session.conditions);
}

export function showErrors(subject: Subject<'errors'>, { session }: StatementContext): Listing {
  return listConditions(
    subject,
    session.conditions.filter(({ level }) => level === 'Error'),
  );
}

export function showEngines(): Listing {
  return {
    columns: textColumns('Engine', 'Support', 'Comment', 'Transactions', 'XA', 'Savepoints'),
    rows: [['OLAP', 'DEFAULT', 'Tables of the internal catalog', 'NO', 'NO', 'NO']],
  };
}

export function showCharset(): Listing {
  return {
    columns: [...textColumns('Charset', 'Description', 'Default collation'), { name: 'Maxlen', type: INT }],
    rows: [[CHARACTER_SET, 'UTF-8 Unicode', COLLATION, '4']],
  };
}

export function showCollation(): Listing {
  return {
    columns: [
      ...textColumns('Collation', 'Charset'),
      { name: 'Id', type: BIGINT },
      ...textColumns('Default', 'Compiled'),
      { name: 'Sortlen', type: INT },
    ],
    rows: [[COLLATION, CHARACTER_SET, '309', 'Yes', 'Yes', '1']],
  };
}
