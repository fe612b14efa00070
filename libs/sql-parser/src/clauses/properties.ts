import type { Cursor } from '../cursor';
import type { PropertiesNode } from '../syntax/name';
import { constantText } from './constant';

/** `("key" = "value", …)` */
export function propertyList(cursor: Cursor): PropertiesNode {
  cursor.concealWords();
  return Object.fromEntries(cursor.tupleOrEmpty(property));
}

export function optionalProperties(cursor: Cursor): PropertiesNode {
  return cursor.accept('PROPERTIES') ? propertyList(cursor) : {};
}

function property(cursor: Cursor): [string, string] {
  const key = constantText(cursor, 'a property name');
  cursor.expect('=');
  return [key, constantText(cursor, 'a property value')];
}
