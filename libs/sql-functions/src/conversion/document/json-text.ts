import { callback } from '../../callback';
import { transformJson, writeJson } from './json';
import { DOUBLE_MARK } from './json-number';
import { MAX_JSON_DEPTH, parseJson, readJson } from './read-json';

const { raw } = String;

/** What follows the start of a value, in a number that the engine would respell, or that only it takes for one. */
const ODD_NUMBER = raw`(^|[:,[])\s*(-0\b|-?([\d.]*[eE]|\d+\.\d*0\b|0\.0000|[\d.]{17}|(?i:nan|inf)))`;
/** The engine escapes a few control characters with capital letters. */
const ODD_ESCAPE = raw`\\u00[01]`;

/** Whether the engine's JSON functions write each part of a document just as it is held. */
export const isPlainJson = (json: string): string => `NOT regexp_matches(${json}, '${ODD_NUMBER}|${ODD_ESCAPE}')`;

/** The general way of `textToJson`. */
export const normalizeJson = callback('text_to_json', ['text'], 'text', (text) => {
  const json = parseJson(text);
  return json.kind === 'fault' ? null : writeJson(json);
});

/** NULL for text that is no JSON. The engine does most of it, but takes a comma at the end and any depth. */
export function textToJson(text: string): string {
  const isOdd = raw`regexp_matches(${text}, '${ODD_NUMBER}|${ODD_ESCAPE}|,\s*[]}]')`;
  const mayBeDeep = `regexp_matches(${text}, '^([^[{]*[[{]){${MAX_JSON_DEPTH + 1}}')`;
  return `CASE WHEN ${isOdd} OR ${mayBeDeep} THEN ${normalizeJson(text)}
    WHEN json_valid(${text}) THEN CAST(json(${text}) AS VARCHAR) END`;
}

const withoutMarks = callback('json_without_marks', ['text'], 'text', (held) =>
  writeJson(
    transformJson(readJson(held), (json) =>
      json.kind === 'number' ? { kind: 'number', text: json.text.replace(DOUBLE_MARK, '') } : json,
    ),
  ),
);

/** A JSON value as a client reads it. Unlike a cast to text, it keeps a string's quotes and the word `null`. */
export const shownJson = (json: string): string =>
  `CASE WHEN regexp_matches(${json}, '\\d${DOUBLE_MARK}([],}]|$)') THEN ${withoutMarks(json)} ELSE ${json} END`;

export const isJsonString = (json: string): string => `starts_with(${json}, '"')`;

export const unquoted = (json: string): string => `json_extract_string(${json}, '$')`;

/** The cast to text. */
export const jsonToText = (json: string): string =>
  `CASE WHEN ${isJsonString(json)} THEN ${unquoted(json)} WHEN ${json} <> 'null' THEN ${shownJson(json)} END`;

const quote = callback('json_quote', ['text'], 'text', (text) => JSON.stringify(text));

/** Text as a JSON string. */
export const quoted = (text: string): string =>
  raw`CASE WHEN regexp_matches(${text}, '[\x0b\x0e\x0f\x1a-\x1f]') THEN ${quote(text)}
    WHEN ${text} IS NOT NULL THEN CAST(to_json(${text}) AS VARCHAR) END`;
