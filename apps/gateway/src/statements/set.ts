import { ThetisError } from '@thetis/errors';
import type { AssignmentNode, ExprNode, SetStatement, VariableScope } from '@thetis/sql-parser';
import { formatType } from '@thetis/types';
import { CHARACTER_SET, COLLATION } from '../variables/character-set';
import { definitionOf, type VariableName, variableNamed } from '../variables/system-variables';
import { constantOf } from './constant-value';
import type { StatementContext } from './context';
import { COMMITS_ITSELF } from './dml/transaction';
import { DONE, type Result } from './result';
import { globalVariables } from './variable-values';

const MAX_ASSIGNMENTS = 1000;

/** One system variable's part of an assignment. */
interface Setting {
  readonly name: VariableName;
  readonly scope: VariableScope;
  readonly value: ExprNode;
}

function settingsOf(assignment: Exclude<AssignmentNode, { kind: 'user-variable' }>): Setting[] {
  const settings = (scope: VariableScope, values: Readonly<Record<string, string | undefined>>): Setting[] =>
    Object.entries(values).flatMap(([name, value]) =>
      value === undefined ? [] : [{ name: variableNamed(name), scope, value: { kind: 'string', value } }],
    );
  switch (assignment.kind) {
    case 'system-variable':
      return [{ ...assignment, name: variableNamed(assignment.name) }];
    case 'names': {
      const { charset = CHARACTER_SET, collation = COLLATION } = assignment;
      return settings('session', {
        character_set_client: charset,
        character_set_connection: charset,
        character_set_results: charset,
        collation_connection: collation,
      });
    }
    case 'transaction':
      return settings(assignment.scope, {
        transaction_isolation: assignment.isolation,
        transaction_read_only: assignment.readOnly?.toString(),
      });
  }
}

/** As in MySQL, a session's DEFAULT is the global value. */
async function textOf({ name, scope, value }: Setting, context: StatementContext): Promise<string | null> {
  if (value.kind === 'default') {
    return scope === 'global' ? definitionOf(name).default : (await globalVariables(context)).text(name);
  }
  const constant = await constantOf(value, context);
  if (constant.kind === 'literal') return constant.value;
  throw new ThetisError('invalid-argument', `Variable '${name}' takes no value of type ${formatType(constant.type)}`);
}

/** Some values are accepted, as Doris accepts them, although they do less than a MySQL client expects. */
function warningFor(name: VariableName, value: string): string | undefined {
  if (name === 'autocommit' && value === 'false') return `Turning autocommit off has no effect: ${COMMITS_ITSELF}`;
  if (name === 'transaction_isolation' && value === 'SERIALIZABLE') {
    return 'SERIALIZABLE holds within one statement only: each sees what was committed before it began';
  }
  if (name === 'enable_insert_strict' && value === 'false') {
    return 'Turning enable_insert_strict off drops no row: a value that does not fit still fails its statement';
  }
  if (name === 'group_concat_max_len' && Number(value) < Number(definitionOf(name).default)) {
    return 'group_concat_max_len has no effect: the result of group_concat is never cut';
  }
  if (name === 'sql_mode' && /ERROR_FOR_DIVISION_BY_ZERO|TRADITIONAL/.test(value)) {
    return 'ERROR_FOR_DIVISION_BY_ZERO has no effect: a division by zero gives NULL';
  }
  if (name.endsWith('storage_engine') && value.toLowerCase() !== 'olap') {
    return `${name} has no effect: every table is an OLAP one`;
  }
  if (name.startsWith('collation_') && !value.endsWith('_bin')) {
    return `The collation ${value} has no effect: text compares by its bytes`;
  }
  return undefined;
}

/** Each assignment sees those before it. None takes effect until all have been checked. */
export async function set({ assignments }: SetStatement, context: StatementContext): Promise<Result> {
  if (assignments.length > MAX_ASSIGNMENTS) {
    throw new ThetisError('limit-exceeded', `A SET may hold at most ${MAX_ASSIGNMENTS} assignments`);
  }
  const { session, catalogs, call } = context;
  let { variables } = session;
  const globals = new Map<VariableName, string | null>();
  const changed = new Set<VariableName>();
  for (const assignment of assignments) {
    if (assignment.kind === 'user-variable') {
      variables = variables.withUser(assignment.name, await constantOf(assignment.value, { ...context, variables }));
      continue;
    }
    for (const setting of settingsOf(assignment)) {
      const { name, scope, value } = setting;
      // As in Doris, SET GLOBAL changes the session that runs it too.
      variables = variables.with(name, await textOf(setting, { ...context, variables }));
      if (scope === 'global') globals.set(name, value.kind === 'default' ? null : variables.text(name));
      changed.add(name);
    }
  }

  // From here a cancellation could only leave some of the values stored, so it is not passed on.
  call.signal.throwIfAborted();
  const uncancellable = { ...call, signal: new AbortController().signal };
  for (const [name, value] of globals) await catalogs.setGlobalVariable({ name, value }, uncancellable);
  if (variables.flag('autocommit') && !session.variables.flag('autocommit')) session.endTransaction();
  session.variables = variables;
  for (const name of changed) {
    const warning = warningFor(name, variables.text(name));
    if (warning !== undefined) session.warn(warning);
  }
  return DONE;
}
