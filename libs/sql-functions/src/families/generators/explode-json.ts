import { arrayOf, BIGINT, type DataType, DOUBLE, formatType, JSON_TYPE, STRING } from '@thetis/types';
import { nth } from '../../arguments';
import { castTo } from '../../conversion/cast-to';
import { jsonEntries } from '../../conversion/document/from-json';
import { jsonToText } from '../../conversion/document/json-text';
import { rewrite, scalar, type ScalarFunction } from '../../definition';
import { generator, rowsOf } from './generator';

function elementsAs(suffix: string, type: DataType): ScalarFunction[] {
  const summary = `A row for each element of a JSON array, as ${formatType(type).toUpperCase()}`;
  return generator(
    rewrite(`explode_json_array_${suffix}(json) -> rows`, summary, (args) => castTo(nth(args, 0), arrayOf(type))),
  );
}

function members(name: string, type: DataType, names?: readonly string[]): ScalarFunction[] {
  const isJson = type.kind === 'json';
  const summary = `A row for each key of a JSON object, with its value as ${isJson ? 'JSON' : 'text'}`;
  const value = isJson ? "member['v']" : jsonToText("member['v']");
  const template = `list_transform(${jsonEntries('$0')}, lambda member: row(member['k'], ${value}))`;
  const rows = rowsOf([STRING, type], names);
  return generator(scalar(`${name}(json) -> rows`, summary, template, { bind: (args, { self }) => self(args, rows) }));
}

export const EXPLODE_JSON = [
  ...elementsAs('int', BIGINT),
  ...elementsAs('double', DOUBLE),
  ...elementsAs('string', STRING),
  ...elementsAs('json', JSON_TYPE),
  ...members('explode_json_object', JSON_TYPE),
  ...members('json_each', JSON_TYPE, ['key', 'value']),
  ...members('json_each_text', STRING, ['key', 'value']),
];
