import { string } from '../clauses/constant';
import { anyWord, name, userName } from '../clauses/name';
import type { Cursor, Phrases, Rule } from '../cursor';
import { expression } from '../expressions/expression';
import { SCOPES, variable } from '../expressions/variable';
import type { ExprNode, VariableScope } from '../syntax/expression';
import type { AssignmentNode, SetPasswordStatement, Statement, TransactionModeNode } from '../syntax/statement';

export const SET_STATEMENTS: Phrases<Rule<Statement>> = {
  SET: (cursor) => ({ kind: 'set', assignments: cursor.list(assignment) }),
  'SET PASSWORD': setPassword,
  UNSET: unset,
};

const TRANSACTION_MODES: Phrases<Pick<TransactionModeNode, 'isolation' | 'readOnly'>> = {
  'ISOLATION LEVEL READ UNCOMMITTED': { isolation: 'READ-UNCOMMITTED' },
  'ISOLATION LEVEL READ COMMITTED': { isolation: 'READ-COMMITTED' },
  'ISOLATION LEVEL REPEATABLE READ': { isolation: 'REPEATABLE-READ' },
  'ISOLATION LEVEL SERIALIZABLE': { isolation: 'SERIALIZABLE' },
  'READ ONLY': { readOnly: true },
  'READ WRITE': { readOnly: false },
};

const LITERAL_WORDS = new Set(['NULL', 'TRUE', 'FALSE']);

function setPassword(cursor: Cursor): SetPasswordStatement {
  cursor.concealWords();
  const user = cursor.accept('FOR') ? userName(cursor) : undefined;
  cursor.expect('=');
  const plain = cursor.accept('PASSWORD');
  return { kind: 'set-password', user, password: plain ? cursor.parenthesized(string) : string(cursor), plain };
}

function unset(cursor: Cursor): Statement {
  const scope = cursor.choose(SCOPES) ?? 'session';
  cursor.expect('VARIABLE');
  return {
    kind: 'unset',
    scope,
    name: cursor.accept('ALL') ? undefined : name(cursor, 'a variable name').toLowerCase(),
  };
}

function assignment(cursor: Cursor): AssignmentNode {
  cursor.refuse({ PASSWORD: 'SET PASSWORD among other assignments' });
  if (cursor.at('@') || cursor.at('@@')) {
    const target = variable(cursor);
    if (target.kind === 'system-variable') return systemVariable(cursor, target.name, target.scope ?? 'session');
    equalsSign(cursor);
    return { ...target, value: expression(cursor) };
  }
  if (cursor.skip('NAMES') || cursor.skip('CHARSET') || cursor.skip('CHARACTER', 'SET') || cursor.skip('CHAR', 'SET')) {
    const charset = nameOrDefault(cursor, 'a character set');
    return {
      kind: 'names',
      charset,
      collation: cursor.accept('COLLATE') ? nameOrDefault(cursor, 'a collation') : undefined,
    };
  }
  const scope = cursor.choose(SCOPES) ?? 'session';
  if (cursor.skip('TRANSACTION')) return transactionMode(cursor, scope);
  return systemVariable(cursor, name(cursor, 'a variable name').toLowerCase(), scope);
}

function systemVariable(cursor: Cursor, variableName: string, scope: VariableScope): AssignmentNode {
  equalsSign(cursor);
  return { kind: 'system-variable', scope, name: variableName, value: settingValue(cursor) };
}

function equalsSign(cursor: Cursor): void {
  if (!cursor.skip(':=')) cursor.expect('=');
}

function settingValue(cursor: Cursor): ExprNode {
  if (cursor.skip('DEFAULT')) return { kind: 'default' };
  const { kind, key } = cursor.token;
  const next = cursor.peek(1);
  const alone = next.kind === 'end' || next.key === ';' || next.key === ',';
  const bareWord = alone && (kind === 'word' || kind === 'quoted-name') && !LITERAL_WORDS.has(key);
  return bareWord ? { kind: 'string', value: cursor.advance().text } : expression(cursor);
}

function nameOrDefault(cursor: Cursor, what: string): string | undefined {
  return cursor.accept('DEFAULT') ? undefined : anyWord(cursor, what).toLowerCase();
}

function transactionMode(cursor: Cursor, scope: VariableScope): TransactionModeNode {
  const modes = cursor.list(() => cursor.expectOneOf(TRANSACTION_MODES));
  return modes.reduce<TransactionModeNode>((node, mode) => ({ ...node, ...mode }), { kind: 'transaction', scope });
}
