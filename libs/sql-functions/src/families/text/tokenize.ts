import { ThetisError, unsupported } from '@thetis/errors';
import { type Expr, literal } from '@thetis/query-tree';
import { BOOLEAN } from '@thetis/types';
import { nth, requireConstant } from '../../arguments';
import { stringLiteral } from '../../conversion/literals';
import { scalar } from '../../definition';

const { raw } = String;

const IDEOGRAPH = raw`\p{Han}\p{Hiragana}`;
const LETTER = raw`[^\PL${IDEOGRAPH}]`;
/** Unicode's words: an ideograph is one, and some marks join two letters or two digits. */
const WORD = raw`[${IDEOGRAPH}]|(?:${LETTER}(?:['’.:]${LETTER})*|\pN(?:[.,;']\pN)*|\pM|_)+`;

/** The pattern of a token. The analyzers that need a Chinese dictionary are missing. */
const ANALYZERS = new Map([
  ['none', '.+'],
  ['english', '[a-zA-Z0-9]+'],
  ['basic', raw`[a-zA-Z0-9]+|\p{Han}`],
  ['standard', WORD],
  ['unicode', WORD],
]);

const STOP_WORDS =
  'a an and are as at be but by for if in into is it no not of on or such that the their then there these they this to was will with';

const SETTINGS = ['parser', 'built_in_analyzer', 'lower_case', 'support_phrase', 'stopwords'];

function readSettings(text: string): Map<string, string> {
  const pairs = text.split(',').map((pair) => {
    const [key = '', value] = pair.split('=').map((part) => part.trim().replace(/^["']|["']$/g, ''));
    if (value === undefined) throw new ThetisError('invalid-argument', 'A property of tokenize must be "key"="value"');
    if (!SETTINGS.includes(key)) throw unsupported(`The property ${key.slice(0, 50)} of tokenize`);
    return [key, value.toLowerCase()] as const;
  });
  return new Map(pairs);
}

/** The pattern, whether to lower the case, the words to drop, and whether to give positions. */
function analysis(properties: string): Expr[] {
  const settings = readSettings(properties);
  const name = settings.get('built_in_analyzer') ?? settings.get('parser') ?? 'none';
  const pattern = ANALYZERS.get(name);
  if (pattern === undefined) throw unsupported(`The analyzer ${name.slice(0, 50)} of tokenize`);
  const flag = (isSet: boolean): Expr => literal(BOOLEAN, isSet ? '1' : '0');
  return [
    stringLiteral(pattern),
    flag(name !== 'none' && settings.get('lower_case') !== 'false'),
    stringLiteral(pattern === WORD && settings.get('stopwords') !== 'none' ? STOP_WORDS : ''),
    flag(settings.get('support_phrase') === 'true'),
  ];
}

function tokens(): string {
  const all = `regexp_extract_all(CASE WHEN $2 THEN lower($0) ELSE $0 END, $1, 0, 's')`;
  const kept = `list_filter(${all}, lambda token: NOT list_contains(string_split($3, ' '), token))`;
  const position = `CASE WHEN $4 THEN ', "position": ' || (place - 1) ELSE '' END`;
  const entry = `'{ "token": ' || CAST(to_json(token) AS VARCHAR) || ${position} || ' }'`;
  return `'[' || array_to_string(list_transform(${kept}, lambda token, place: ${entry}), ', ') || ']'`;
}

export const TOKENIZE = scalar(
  'tokenize(text, text) -> text',
  `The words of a text as JSON, by \`"parser"="…"\`: one of ${[...ANALYZERS.keys()].join(', ')}`,
  ({ args }) => (args.length === 2 ? 'NULL' : tokens()),
  {
    bind(args, { self }) {
      const properties = requireConstant(nth(args, 1), 'list of properties of tokenize');
      return self(properties === null ? args : [nth(args, 0), ...analysis(properties)]);
    },
  },
);
