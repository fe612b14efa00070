import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Lexer } from './lexer';

function tokens(sql: string) {
  const lexer = new Lexer(sql, 0);
  const result = [];
  for (let token = lexer.next(); token.kind !== 'end'; token = lexer.next()) result.push(`${token.kind} ${token.text}`);
  return result;
}

describe('the lexer', () => {
  it.each([
    ['1 007 1.50 .5 5. 1e3 1.5E-3', ['1', '007', '1.50', '.5', '5.', '1e3', '1.5E-3'].map((text) => `number ${text}`)],
    ['1a 1e 1e3x $x a$ 名前 é😀', ['1a', '1e', '1e3x', '$x', 'a$', '名前', 'é😀'].map((text) => `word ${text}`)],
    ['t.1a', ['word t', 'symbol .', 'word 1a']],
    ['`t`.1e3', ['quoted-name t', 'symbol .', 'word 1e3']],
    ['select.5', ['word select', 'number .5']],
    ['a<=>b<=c', ['word a', 'symbol <=>', 'word b', 'symbol <=', 'word c']],
    ["x'4a' X'' x '4a'", ['hex 4a', 'hex ', 'word x', 'string 4a']],
    [String.raw`'\0\b\n\r\t\Z\\\'\"\q'`, ['string \0\b\n\r\t\x1a\\\'"q']],
    [String.raw`'\%\_'`, [String.raw`string \%\_`]],
    [`'a''b""c' "a""b''c"`, [`string a'b""c`, `string a"b''c`]],
    ['`a``b\\`', ['quoted-name a`b\\']],
    ['1 -- a\n2 # b\r\n3 /* ; \n */ 4 --5', ['number 1', 'number 2', 'number 3', 'number 4']],
    ["'-- /* #'", ['string -- /* #']],
    ['\ufeffa\u00a0b\u3000c', ['word a', 'word b', 'word c']],
    ["'abc\\'", ['invalid a string that is never closed']],
    ['/*/', ['invalid a comment that is never closed']],
    ['``', ['invalid an empty name']],
    ['\0', ['invalid a character that has no meaning in SQL']],
  ])('reads %j', (sql, expected) => {
    expect(tokens(sql)).toEqual(expected);
  });

  it('folds only ASCII into keywords', () => {
    expect(['sElect', 'ſelect'].map((word) => new Lexer(word, 0).next().key)).toEqual(['SELECT', '']);
  });

  const awkward = fc.constantFrom(...'\'"`\\%_;#-/*\n\0n😀');
  const text = fc.string({ unit: fc.oneof(awkward, fc.string({ unit: 'binary', maxLength: 1 })) });

  it('gives back any string, quoted either way', () => {
    const property = fc.property(text, fc.constantFrom("'", '"'), fc.boolean(), (value, quote, doubled) => {
      const body = value.replaceAll('\\', '\\\\').replaceAll(quote, (doubled ? quote : '\\') + quote);
      expect(tokens(`${quote}${body}${quote} 1`)).toEqual([`string ${value}`, 'number 1']);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it('gives back any backquoted name', () => {
    const property = fc.property(text.filter(Boolean), (value) => {
      expect(tokens(`\`${value.replaceAll('`', '``')}\` 1`)).toEqual([`quoted-name ${value}`, 'number 1']);
    });
    fc.assert(property, { seed: 2, numRuns: 500 });
  });
});
