import { describe, expect, it } from 'vitest';
import { errorOf } from '../../test/parsing';
import { parseStatement } from '../parse';

describe('a statement about nodes', () => {
  it.each<[string, object]>([
    ['ALTER SYSTEM DECOMMISSION BACKEND "h:1", "7", 8', { action: 'decommission', nodes: ['h:1', '7', '8'] }],
    ['CANCEL DECOMMISSION BACKEND "h:1"', { action: 'cancel-decommission', among: 'backend' }],
    ['ALTER SYSTEM DROP BACKEND "h:1"', { action: 'drop', among: 'backend' }],
    ['ALTER SYSTEM DROPP BACKEND "h:1"', { action: 'force-drop', among: 'backend' }],
    ['ALTER SYSTEM DROP OBSERVER "h:1"', { action: 'drop', among: 'frontend' }],
    ['ALTER SYSTEM DROP SERVICE 3', { action: 'drop', among: 'service' }],
    ['ADMIN SET FRONTEND CONFIG ("a" = "b")', { kind: 'set-config', all: false, values: { a: 'b' } }],
    ['ADMIN SET FRONTEND CONFIG ("a" = 1) ALL', { all: true, values: { a: '1' } }],
    ['ADMIN SET ALL FRONTENDS CONFIG ("a" = "b")', { all: true }],
    ['ADMIN SHOW FRONTEND CONFIG LIKE "a%"', { subject: { kind: 'frontend-config' }, filter: { pattern: 'a%' } }],
    ['SHOW BACKEND CONFIG LIKE "a%" FROM 7', { subject: { backendId: 7 }, filter: { pattern: 'a%' } }],
    ['SHOW PROC "/backends/"', { subject: { kind: 'backends' } }],
  ])('%s', (sql, statement) => expect(parseStatement(sql)).toMatchObject(statement));

  it.each([
    ['ALTER SYSTEM DROP ALL BROKER b', 'ALTER SYSTEM DROP ALL BROKER'],
    ['ALTER SYSTEM ADD BACKEND TO c "h:1"', 'ADD BACKEND TO a cluster'],
    ['ALTER SYSTEM ADD BACKEND "h:1" PROPERTIES ("tag.location" = "a")', 'A backend with properties'],
    ['ADMIN SHOW REPLICA STATUS FROM t', 'ADMIN SHOW REPLICA'],
    ['ADMIN REPAIR TABLE t', 'ADMIN REPAIR TABLE'],
    ['SHOW PROC "/dbs"', 'SHOW PROC with a path other than'],
  ])('refuses %s', (sql, name) => {
    expect(errorOf(sql)).toMatchObject({ code: 'unsupported', message: expect.stringContaining(name) });
  });
});
