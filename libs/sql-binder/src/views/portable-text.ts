import type { StoredQuery } from '@thetis/schema';
import { parseQuery, type SelectNode, type StarItemNode, type TableRefNode } from '@thetis/sql-parser';
import { sameName } from '../bind-context';
import { quoteName } from '../ddl/quoting';
import { resolveTableReference } from '../table-names';
import { tableKey } from './sources';
import { isSelect, namesTable, walkSyntax } from './walk-syntax';

const STAR_TEXT = /(?:(?:`(?:[^`]|``)*`|[^\s`.*/#-]+)\s*\.\s*)*\*/y;

interface Edit {
  readonly offset: number;
  readonly length: number;
  readonly text: string;
}

/** One of the things that a FROM joins, and select items for its columns. */
interface Member {
  readonly name: string;
  readonly items: readonly string[];
}

/**
 * The query as it can be run from any database, whatever columns its tables have gained:
 *
 *     SELECT * FROM t  ->  SELECT `t`.`a`, `t`.`b` FROM `internal`.`db`.t
 */
export function portableText(stored: StoredQuery): string {
  const { sql, catalog, database = '' } = stored;
  const edits: Edit[] = [];
  walkSyntax(parseQuery(sql), ({ node, ctes }) => {
    if (isSelect(node)) edits.push(...spellStars(node, ctes, stored));
    if (!namesTable(node, ctes)) return;
    const missing = [catalog, database].slice(0, 3 - node.name.parts.length);
    edits.push({ offset: node.name.offset, length: 0, text: missing.map((part) => `${quoteName(part)}.`).join('') });
  });
  let text = '';
  let copied = 0;
  for (const edit of edits.toSorted((a, b) => a.offset - b.offset)) {
    text += sql.slice(copied, edit.offset) + edit.text;
    copied = edit.offset + edit.length;
  }
  return text + sql.slice(copied);
}

function spellStars({ items, from }: SelectNode, ctes: readonly string[], stored: StoredQuery): Edit[] {
  const stars = items.filter((item) => item.kind === 'star');
  const members = from && stars.length > 0 ? membersOf(from, ctes, stored) : undefined;
  if (!members || new Set(members.map(({ name }) => name.toLowerCase())).size < members.length) return [];
  return stars.flatMap((star) => spellStar(star, members, stored.sql) ?? []);
}

function spellStar(star: StarItemNode, members: readonly Member[], sql: string): Edit | undefined {
  const { qualifier, except, replace, offset } = star;
  STAR_TEXT.lastIndex = offset;
  const [written] = STAR_TEXT.exec(sql) ?? [];
  if (written === undefined || except.length > 0 || replace.length > 0) return undefined;
  const meant = members.filter(({ name }) => sameName(name, qualifier.at(-1) ?? name));
  return { offset, length: written.length, text: meant.flatMap(({ items }) => items).join(', ') };
}

/** Nothing, if a `*` over it is not simply the columns of each member in turn. */
function membersOf(from: TableRefNode, ctes: readonly string[], stored: StoredQuery): Member[] | undefined {
  if (from.kind === 'join') {
    if (from.natural || from.using || /semi|anti/.test(from.type)) return undefined;
    const [left, right] = [from.left, from.right].map((side) => membersOf(side, ctes, stored));
    return left && right && [...left, ...right];
  }
  if (from.kind === 'lateral-view') {
    const { name, columns } = from.alias;
    const members = membersOf(from.input, ctes, stored);
    return members && [...members, { name, items: columns.map((column) => `${quoteName(name)}.${quoteName(column)}`) }];
  }
  const name = from.alias?.name ?? (from.kind === 'table' ? from.name.parts.at(-1) : undefined);
  if (name === undefined) return undefined;
  const { sources } = stored;
  const key = namesTable(from, ctes) && !from.alias?.columns && tableKey(resolveTableReference(from, stored, 'UTC'));
  const columns = sources.find((source) => source.whole && tableKey(source) === key)?.columns.map(quoteName) ?? ['*'];
  return [{ name, items: columns.map((column) => `${quoteName(name)}.${column}`) }];
}
