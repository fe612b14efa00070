import fc from 'fast-check';

const space = fc.constantFrom('', '', '', ' ', '\n\t');

const number = fc.oneof(
  fc.integer().map(String),
  fc.bigInt({ min: -(2n ** 130n), max: 2n ** 130n }).map(String),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
  fc
    .tuple(fc.integer(), fc.nat(12), fc.nat(9))
    .map(([digits, scale, places]) => (digits / 10 ** scale).toFixed(places)),
  fc.constantFrom('-0', '-0.0', '1E2', '1e-2', '0.0001', '0.00001', '1e999', '999999999999999.9', '9007199254740993.5'),
);

const CHARACTERS = String.raw`a é 😀 1.0 ,] : \" \\ \/ \n \b \u001F \u0000 \u007f \u0041 \ud83d\ude00 \u2028`.split(
  ' ',
);
const string = fc.string({ unit: fc.constantFrom(...CHARACTERS), maxLength: 3 }).map((text) => `"${text}"`);

/** Few enough that a path made of them finds something. */
export const KEYS = ['a', 'b', '0', 'é', 'a.b', 'a b', 'a-b'];

/** JSON in many spellings, with the numbers and escapes that writers disagree on. */
export const jsonText = fc.letrec<{ value: string; array: string; object: string }>((tie) => ({
  value: fc
    .tuple(
      space,
      fc.oneof({ maxDepth: 3 }, number, string, fc.constantFrom('true', 'false', 'null'), tie('array'), tie('object')),
      space,
    )
    .map((parts) => parts.join('')),
  array: fc.array(tie('value'), { maxLength: 3 }).map((items) => `[${items.join()}]`),
  object: fc
    .array(fc.tuple(fc.constantFrom(...KEYS), tie('value')), { maxLength: 5 })
    .map((entries) => `{${entries.map(([key, value]) => `"${key}":${value}`).join()}}`),
})).value;

const DAMAGE = [
  '',
  ',',
  ']',
  '}',
  '"',
  '\\',
  '0',
  '.',
  '-',
  '+',
  'e',
  'NaN',
  '-inf',
  '/**/',
  '\f',
  '\ufeff',
  '\\ud800',
];

export const damagedJsonText = fc
  .tuple(jsonText, fc.nat(), fc.nat(4), fc.constantFrom(...DAMAGE))
  .map(([text, place, dropped, added]) => {
    const characters = Array.from(text);
    characters.splice(place % (characters.length + 1), dropped, added);
    return characters.join('');
  });
