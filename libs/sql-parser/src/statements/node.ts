import { digits, string } from '../clauses/constant';
import { propertyList } from '../clauses/properties';
import type { Cursor, Phrases, Rule } from '../cursor';
import type { AlterSystemStatement, SetConfigStatement } from '../syntax/node';
import type { Statement } from '../syntax/statement';

export const NODE_STATEMENTS: Phrases<Rule<Statement>> = {
  'ALTER SYSTEM ADD BACKEND': alterSystem('add', 'backend'),
  'ALTER SYSTEM DECOMMISSION BACKEND': alterSystem('decommission', 'backend'),
  'CANCEL DECOMMISSION BACKEND': alterSystem('cancel-decommission', 'backend'),
  'ALTER SYSTEM DROP BACKEND': alterSystem('drop', 'backend'),
  'ALTER SYSTEM DROPP BACKEND': alterSystem('force-drop', 'backend'),
  'ALTER SYSTEM DROP FOLLOWER': alterSystem('drop', 'frontend'),
  'ALTER SYSTEM DROP OBSERVER': alterSystem('drop', 'frontend'),
  'ALTER SYSTEM DROP SERVICE': alterSystem('drop', 'service'),
  'ADMIN SET FRONTEND CONFIG': (cursor) => setConfig(cursor, false),
  'ADMIN SET ALL FRONTENDS CONFIG': (cursor) => setConfig(cursor, true),
};

function alterSystem(
  action: AlterSystemStatement['action'],
  among: AlterSystemStatement['among'],
): Rule<AlterSystemStatement> {
  return (cursor) => {
    cursor.refuse({ TO: 'ADD BACKEND TO a cluster' });
    const nodes = cursor.list(() => (cursor.token.kind === 'number' ? digits(cursor) : string(cursor)));
    cursor.refuse({ PROPERTIES: 'A backend with properties' });
    return { kind: 'alter-system', action, among, nodes };
  };
}

function setConfig(cursor: Cursor, all: boolean): SetConfigStatement {
  const values = propertyList(cursor);
  return { kind: 'set-config', all: cursor.accept('ALL') || all, values };
}
