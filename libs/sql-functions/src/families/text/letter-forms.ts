import { nth, requireChoice } from '../../arguments';
import { callback } from '../../callback';
import { stringLiteral } from '../../conversion/literals';
import { scalar } from '../../definition';
import { glued, isAscii } from './characters';

const { raw } = String;

/** DuckDB maps one character to one. These become several, or depend on their neighbours. */
const SPECIAL_IN_UPPER = raw`[ßŉǰΐΰև\x{1E96}-\x{1E9A}\x{1F50}-\x{1FFC}\x{FB00}-\x{FB17}]`;
const SPECIAL_IN_LOWER = '[İΣ]';

const fullUpper = callback('upper', ['text'], 'text', (text) => text.toUpperCase());
const fullLower = callback('lower', ['text'], 'text', (text) => text.toLowerCase());

const recased = (plain: string, special: string, full: string): string =>
  `CASE WHEN ${isAscii('$0')} THEN ${plain} WHEN regexp_matches($0, '${special}') THEN ${full} ELSE ${plain} END`;

const UPPER = recased('upper($0)', SPECIAL_IN_UPPER, fullUpper('$0'));
const LOWER = recased('lower($0)', SPECIAL_IN_LOWER, fullLower('$0'));

/** JavaScript has no case folding. A round trip of each letter gives it, but for the dotless i and for Cherokee. */
function foldCase(character: string): string {
  if (/\p{Script=Cherokee}/u.test(character)) return character.toUpperCase();
  return character === 'ı' ? character : character.toLowerCase().toUpperCase().toLowerCase();
}

const normalized = callback('normalize', ['text', 'text'], 'text', (text, form) => {
  if (form !== 'NFKC_CF') return text.normalize(form);
  const visible = text.normalize('NFKD').replace(/\p{Default_Ignorable_Code_Point}/gu, '');
  return Array.from(visible, foldCase).join('').normalize('NFKC');
});

const FORMS = { nfc: 'NFC', nfd: 'NFD', nfkc: 'NFKC', nfkd: 'NFKD', nfkc_cf: 'NFKC_CF' };

export const LETTER_FORMS = [
  scalar('lower|lcase(text) -> text', 'In lower case', LOWER),
  scalar('upper|ucase(text) -> text', 'In upper case', UPPER),
  scalar(
    'initcap(text) -> text',
    'Each run of letters and digits with a capital, and the rest in lower case',
    glued(
      raw`list_transform(regexp_extract_all(${LOWER}, '[\pL\pN]+|[^\pL\pN]*'), lambda w: upper(left(w, 1)) || substring(w, 2))`,
    ),
  ),
  scalar(
    'unicode_normalize(text, text) -> text',
    'In the Unicode form NFC, NFD, NFKC, NFKD or NFKC_CF',
    `CASE WHEN $1 = 'NFC' THEN nfc_normalize($0) ELSE ${normalized('$0', '$1')} END`,
    {
      bind(args, { self }) {
        const form = nth(args, 1);
        if (form.kind === 'literal' && form.value === null) return self(args);
        return self([nth(args, 0), stringLiteral(requireChoice(form, 'form of unicode_normalize', FORMS))]);
      },
    },
  ),
];
