import { callback } from '../../callback';
import { transformJson, writeJson } from './json';
import { DOUBLE_MARK } from './json-number';
import { parseJson, readJson } from './read-json';

/** NULL for text that is no JSON. */
export const textToJson = callback('text_to_json', ['text'], 'text', (text) => {
  const json = parseJson(text);
  return json.kind === 'fault' ? null : writeJson(json);
});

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

/** Text as a JSON string. The engine would escape a few control characters with capital letters. */
export const quoted = (text: string): string =>
  String.raw`CASE WHEN regexp_matches(${text}, '[\x0b\x0e\x0f\x1a-\x1f]') THEN ${quote(text)}
    WHEN ${text} IS NOT NULL THEN CAST(to_json(${text}) AS VARCHAR) END`;
