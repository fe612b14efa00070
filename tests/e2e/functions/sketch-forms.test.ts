import { expect, test } from 'vitest';
import { useAnswers } from './answers';

const { raw } = String;
const { answers, refusals, rows, select } = useAnswers(
  'CREATE TABLE tags (tag VARCHAR(5), ids BITMAP) DUPLICATE KEY (tag)',
  `INSERT INTO tags VALUES ('a', bitmap_from_array([1, 2])), ('a', to_bitmap(3)), ('b', bitmap_from_array([3, 4])),
    ('c-d', bitmap_from_array([2, 3, 5])), (NULL, to_bitmap(9))`,
);

const upTo = (count: number) => `numbers("number" = "${count}")`;
const formula = (text: string) => `bitmap_to_string(orthogonal_bitmap_expr_calculate(ids, tag, '${text}'))`;

// The texts in Base64 are the examples of Doris's manual.
answers(
  'bitmaps',
  raw`
    bitmap_to_array(bitmap_from_array([3, 1, 3])), bitmap_to_array(bitmap_from_array([])), bitmap_to_array(NULL), bitmap_to_array(bitmap_from_array(['7'])) => [1, 3]|[]|NULL|[7]
    bitmap_from_array([1, NULL]) IS NULL, bitmap_from_array([1, -1]) IS NULL, bitmap_from_array(NULL) IS NULL => 1|1|1
    bitmap_to_base64(NULL), bitmap_to_base64(bitmap_empty()), bitmap_to_base64(bitmap_from_string('1,9999999')) => NULL|AA==|BQIBAAAAAAAAAH+WmAAAAAAA
    bitmap_to_string(bitmap_from_base64('AQEAAAA=')), bitmap_to_string(bitmap_from_base64('AjowAAACAAAAAAAAAJgAAAAYAAAAGgAAAAEAf5Y=')) => 1|1,9999999
    bitmap_count(bitmap_from_base64('AA==')), bitmap_from_base64('AA==') IS NULL, bitmap_from_base64('invalid') IS NULL, bitmap_from_base64('') IS NULL => 0|0|1|1
    bitmap_xor_count(b, bitmap_from_base64(bitmap_to_base64(b))), bitmap_count(b) FROM (SELECT bitmap_agg(number * number) b FROM ${upTo(70_000)}) u => 0|70000
    bitmap_to_string(orthogonal_bitmap_intersect(ids, tag, 'a', 'c-d')), orthogonal_bitmap_intersect_count(ids, tag, 'a', lower('B')), orthogonal_bitmap_union_count(ids) FROM tags => 2,3|1|6
    ${formula('a|b')}, ${formula('a | b & c\\\\-d')}, ${formula('a-(b^c\\\\-d)')}, ${formula('a&none')}, ${formula('b')} FROM tags => 1,2,3,4|2,3|1,3||3,4
    orthogonal_bitmap_expr_calculate_count(ids, tag, '${Array(49).fill('a').join('^')}') FROM tags => 3`,
);

answers(
  'HLLs',
  raw`
    hll_to_base64(NULL), hll_to_base64(hll_empty()), hll_to_base64(hll_hash('abc')) => NULL|AA==|AQEC5XSzrpDsdw==
    hll_union_agg(h) FROM (SELECT hll_hash('abc') h UNION ALL SELECT hll_from_base64('AQEC5XSzrpDsdw==')) u => 1
    hll_from_base64('AQEC') IS NULL, hll_from_base64('?') IS NULL => 1|1
    hll_cardinality(h) = hll_cardinality(hll_from_base64(hll_to_base64(h))) FROM (SELECT hll_union(hll_hash(number)) h FROM ${upTo(9000)} GROUP BY number < 500) u => 1;1`,
);

answers(
  'quantile states',
  raw`
    quantile_percent(quantile_union(to_quantile_state(n, 2048)), 0.25), quantile_percent(quantile_union(to_quantile_state(k, 1)), 1) FROM t => 3|4
    quantile_percent(quantile_union(to_quantile_state(n, 2048)), 0.5), quantile_percent(NULL, 0.5) FROM t WHERE k > 9 => NaN|NULL
    quantile_percent(quantile_union(to_quantile_state(k, 2048)) OVER (ORDER BY k), 0.5) FROM t ORDER BY k => 1;1.5;2;2.5
    quantile_state_to_base64(to_quantile_state(NULL, 4096)), quantile_state_to_base64(to_quantile_state(-2, 2048)) => AACARQA=|AAAARQEAAAAAAAAAwA==
    quantile_percent(quantile_state_from_base64(quantile_state_to_base64(quantile_union(to_quantile_state(d, 2048)))), 0.25) FROM t => 1.5
    round(quantile_percent(quantile_union(to_quantile_state(number * 7 % 120001, 2048)), 0.9), -2) FROM ${upTo(120_001)} => 108000
    quantile_state_from_base64('AAAAAAA=') IS NULL, quantile_state_from_base64('AAAARQA=') IS NULL => 1|0`,
);

test('a table merges quantile states, which stay small and close', async () => {
  await rows('CREATE TABLE waits (k INT, q QUANTILE_STATE QUANTILE_UNION) AGGREGATE KEY (k)');
  for (const rest of [0, 1, 2]) {
    await rows(
      `INSERT INTO waits SELECT 1, to_quantile_state(number, 2048) FROM ${upTo(30_001)} WHERE number % 3 = ${rest}`,
    );
  }
  const at = [0, 0.01, 0.5, 1].map((fraction) => `round(quantile_percent(q, ${fraction}), -1)`).join(', ');
  expect(await select(`${at}, length(quantile_state_to_base64(q)) < 70000 FROM waits`)).toBe('0|300|15000|30000|1');
});

refusals(`
    ${formula('a&')} FROM tags => a key is missing
    ${formula('(a')} FROM tags => a parenthesis is not closed
    ${formula('a b')} FROM tags => an operator is missing
    ${formula('('.repeat(101))} FROM tags => over 100 parts
    quantile_percent(quantile_state_empty(), 2) => must be from 0 to 1`);
