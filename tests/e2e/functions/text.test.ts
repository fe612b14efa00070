import { useAnswers } from './answers';

const { raw } = String;
const { answers, refusals } = useAnswers();

answers(
  'strings',
  raw`
    concat('a', 1, 2.50, DATE '2024-01-31'), concat('a', NULL), concat_ws('-', 'a', NULL, 'b'), concat_ws(NULL, 'a') => a12.502024-01-31|NULL|a-b|NULL
    length('héllo'), char_length('héllo'), bit_length('é'), upper('é'), lower('AB'), reverse('héy'), ascii('é'), ascii('') => 6|5|16|É|ab|yéh|195|0
    substr('héllo', 2, 3), substr('hello', -3), substr('hello', 0, 2), substr('hello', -6, 3), substr('hello', 3, -1), substr('a', 0, NULL) => éll|llo||||NULL
    left('hello', 2), left('hello', -1), right('hello', 2), right('hello', -2), right('hello', 0) => he||lo|ello|
    trim('  a '), trim('ababcba', 'ab'), TRIM(TRAILING '.' FROM 'a.b..'), ltrim('aab', 'a'), trim_in('ababcba', 'ab'), trim('a', '') => a|cba|a.b|b|c|a
    lpad('hi', 5, 'xy'), rpad('hi', 5, 'xy'), lpad('hello', 2, 'x'), lpad('hi', -1, 'x'), lpad('hi', 5, '') => xyxhi|hixyx|he|NULL|
    replace('aXbX', 'X', '-'), repeat('ab', 2), repeat('a', -1), length(space(3)) => a-b-|abab||3
    instr('héllo', 'l'), locate('l', 'héllo', 4), locate('z', 'a'), locate('a', 'a', 0), POSITION('b' IN 'ab') => 3|4|0|0|2
    split_part('a,b,c', ',', 2), split_part('a,b,c', ',', -1), split_part('a,b', ',', 3), split_part('a,b', ',', 0) => b|c|NULL|NULL
    substring_index('a::b::c', '::', 2), substring_index('a::b::c', '::', -2), substring_index('a.b', '.', 5), substring_index('a.b', '.', 0) => a::b|b::c|a.b|
    starts_with('ab', 'a'), ends_with('ab', 'a'), find_in_set('b', 'a,b'), find_in_set('c', 'a,b'), find_in_set(NULL, 'a') => 1|0|2|0|NULL
    strcmp('a', 'b'), strcmp('b', 'B'), elt(2, 'a', 'b'), elt(-1, 'a'), unhex('4142'), unhex('4'), to_base64('é') => -1|1|b|NULL|AB||w6k=
    md5('abc'), sha1('abc') => 900150983cd24fb0d6963f7d28e17f72|a9993e364706816aba3e25717850c26c9cd0d89d`,
);

answers(
  'encodings',
  raw`
    char(72, NULL, 105), char(50089), char(255), length(char(0, 256)) => Hi|é|NULL|3
    conv(255, 10, 2), conv('zZ', 36, 10), conv(-1, 10, 16), conv('129', 8, 10), conv(0, 10, 2), conv(1, 10, 37), conv(NULL, 2, 3) => 11111111|1295|FFFFFFFFFFFFFFFF|10|0|NULL|NULL
    conv(n, 10, k + 1) FROM t ORDER BY k => 10;NULL;10;11
    from_base64('w6l0 w6k='), from_base64('w6k'), from_base64('?'), length(from_base64('')) => été|NULL|NULL|0
    left(sha2('abc', 256), 16), sha2('abc', NULL) => ba7816bf8f01cfea|NULL
    initcap('éCOLE no.5b-x'), length(initcap('')), initcap(NULL) => École No.5b-X|0|NULL
    overlay('héllo', 2, 3, 'X'), overlay('abc', 0, 1, 'X'), overlay('abc', 2, -1, 'X'), overlay('abc', 9, 1, NULL) => hXo|abc|aX|NULL`,
);

answers(
  'positions',
  raw`
    field(n, 6, 2.0, 2), field(g, 'b') FROM t ORDER BY k => 2|0;0|0;0|1;1|1
    to_monday('2024-03-03 10:00:00'), to_monday('2024-03-04'), to_monday('1970-01-03') => 2024-02-26|2024-03-04|1970-01-01
    period_add(202411, 2), period_add(6912, -12), period_diff(202402, 9912), period_add(NULL, 1) => 202501|206812|290|NULL
    round(corr(k, -2 * k), 9), corr(k, 1), corr(k, NULL) FROM t => -1|0|NULL`,
);

answers(
  'patterns',
  raw`
    'abc' LIKE 'a_c', 'abc' LIKE 'A%', 'a%' LIKE 'a\\%', 'ab' LIKE 'a\\%', 'a\\b' LIKE 'a\\b', 'a\\' LIKE 'a\\' => 1|0|1|0|1|1
    'a_' LIKE 'a|_' ESCAPE '|', 'ab' LIKE 'a|_' ESCAPE '|', 'a\\b' LIKE 'a\\_' ESCAPE '|' => 1|0|1
    'a\nb' REGEXP '^a.b$', 'abc' REGEXP 'B', regexp_extract('k=12', '(\\w)=(\\d+)', 2), regexp_extract('a', '(b)', 1) => 1|0|12|
    regexp_extract('ab', '(a)(b)', k - 1) FROM t ORDER BY k => ab;a;b;
    regexp_replace('a1b2', '(\\d)', '<\\1>'), regexp_replace_one('a1b2', '\\d', '') => a<1>b<2>|ab2`,
);

refusals(`
    substr('a') => Function substr takes (text, int, [int]), not (varchar(1))
    lenght('a') => Did you mean 'length'?
    sha2('a', 512) => sha2 with a length other than 256`);
