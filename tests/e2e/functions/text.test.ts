import { useAnswers } from './answers';

const { raw } = String;
const { answers, refusals, types } = useAnswers(
  'CREATE TABLE w (k INT, a STRING, b STRING, n INT)',
  "INSERT INTO w VALUES (1, 'é,b,,d', ',', 2), (2, 'a:::b', '::', -1), (3, '', '', 0), (4, NULL, 'x', 1), (5, 'x', NULL, NULL)",
);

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
  'editing',
  raw`
    upper('straße'), lower('ΟΔΟΣ'), char_length(lower('İ')), quote('it''s'), quote(NULL) => STRASSE|οδος|2|'it's'|NULL
    sub_replace('héllo', '**', 1), sub_replace('héllo', '*', 1, 3), sub_replace('ab', 'XYZ', 1, 9), sub_replace('ab', 'X', 2), sub_replace('ab', 'X', 0, -1) => h**lo|h*o|aXYZ|NULL|NULL
    replace_empty('éb', '', '-'), replace_empty('', '', 'x'), replace_empty('aba', 'a', 'cc'), replace('ab', '', 'xx') => -é-b-|x|ccbcc|ab
    replace_empty(a, b, '<>') FROM w ORDER BY k => é<>b<><>d;a<>:b;<>;NULL;NULL
    translate('banané', 'aanbé', 'oxm'), translate('a', NULL, ''), repeat('', 2147483647), repeat(NULL, 1) => omom|NULL||NULL
    concat_ws('é', ['a', NULL, ''], ['b']), concat_ws(',', [1, 2]), concat_ws(',', ['a'], NULL), concat_ws(NULL, ['a']) => aééb|1,2||NULL
    concat_ws(b, [a, 'z']) FROM w ORDER BY k => é,b,,d,z;a:::b::z;z;z;NULL
    hex(unicode_normalize('é', 'nfd')), hex(unicode_normalize(unhex('65CC81'), 'NFC')), unicode_normalize('ﬁ①', 'NFKC'), unicode_normalize('Maß Ａ', 'NFKC_CF') => 65CC81|C3A9|fi1|mass a
    make_set(13, 'a', 'b', NULL, 'd'), make_set(0, 'a'), make_set(-1, 'a', 'b'), make_set(NULL, 'a') => a,d||a,b|NULL
    export_set(6, 'y', 'n', '/', 4), export_set(-2, '1', '0', '', 3), length(export_set(1, '1', '0')), export_set(1, 'y', 'n', ',', 0), export_set(1, 'y', NULL, ',', 1) => n/y/y/n|011|127||NULL
    right(export_set(18446744073709551615, '1', '0', ''), 2), right(export_set(18446744073709551616, '1', '0', '', -1), 2) => 11|10`,
);

answers(
  'searching and splitting',
  raw`
    count_substrings('aaaaa', 'aa'), count_substrings('éaéa', 'é', 2), count_substrings('a', 'a', 0), count_substrings('a', ''), count_substrings('a', 'a', NULL) => 2|1|0|0|NULL
    multi_search_all_positions('éab', ['b', '', 'z', 'é']), multi_search_all_positions(NULL, ['a']), multi_search_all_positions('a', NULL) => [4, 1, 0, 1]|[0]|[]
    split_part(a, b, n), substring_index(a, b, n) FROM w ORDER BY k => b|é,b;b|b;NULL|;NULL|NULL;NULL|NULL
    split_by_string(a, b) FROM w ORDER BY k => ["é", "b", "", "d"];["a", ":b"];[];NULL;NULL
    split('éb', ''), split_by_regexp('a1b22', '\\d+'), split_by_regexp('éab', '', 2), split_by_regexp('', ','), split_by_regexp('1ab2', '\\d*') => ["é", "b"]|["a", "b", ""]|["é", "ab"]|[""]|["", "ab2"]
    split_by_regexp(a, b, n) FROM w ORDER BY k => ["é", "b,,d"];["a", ":b"];[];NULL;NULL
    levenshtein('sunday', 'saturday'), levenshtein('é😀', '😀é'), damerau_levenshtein_distance('é😀', '😀é'), damerau_levenshtein_distance('ca', 'abc'), levenshtein('', NULL) => 3|2|1|2|NULL
    hamming_distance('café', 'cafe'), hamming_distance('', ''), hamming_distance(NULL, 'a') => 1|0|NULL
    ngram_search('night', 'nacht', 2), ngram_search('aaaa', 'aa', 2), ngram_search('a', 'abc', 2), ngram_search('a', NULL, 2) => 0.25|1|0|NULL
    soundex('Ashcraft'), soundex('Tymczak'), soundex('Pfister'), soundex('Honeyman'), soundex(' lee!'), soundex('12'), soundex('Rupert é'), soundex(NULL) => A261|T522|P236|H555|L000||R163|NULL
    tokenize('The U.S. costs 1.5元', '"parser"="unicode"') => [{ "token": "u.s" }, { "token": "costs" }, { "token": "1.5" }, { "token": "元" }]
    tokenize('A-b', "'parser'='english', 'lower_case'='false', 'support_phrase'='true'"), tokenize(NULL, '"parser"="none"') => [{ "token": "A", "position": 0 }, { "token": "b", "position": 1 }]|NULL
    xpath_string('<a xmlns="urn:x"><b>1</b></a>', '/a/b') => 1
    xpath_string('<r> <i n="1">a<b>&lt;</b></i> <i n="2">c</i> </r>', p) FROM (SELECT 1 k, '/r' p UNION SELECT 2, '//i[@n=2]' UNION SELECT 3, '//x' UNION SELECT 4, '' UNION SELECT 5, '//i/@n') ps ORDER BY k => a<c;c;;NULL;1`,
);

answers(
  'formatting and masking',
  raw`
    format('{} {:.1f} {:>3}{{}}', 2.0, 1.26, 'é'), format('{1}{0:03}', 7, DATE '2024-01-31'), format('{}', NULL) => 2 1.3   é{}|2024-01-31007|NULL
    printf('%s%% of %05d, %.1f %x', 5, 42, 2.25e1, 255), printf('plain 100000%%'), printf('%s', NULL) => 5% of 00042, 22.5 ff|plain 100000%|NULL
    format('{:.2f}', 1), printf('%d %ld %.1f', TRUE, 2, 3), printf('%2$s %1$s', 1.5, 'b') => 1.00|1 2 3.0|b 1.5
    format_number(1000), format_number(-1536), format_number(45678900), format_number(999999), format_number(0), format_number(2e18), format_number(NULL) => 1K|-1.54K|45.7M|1000K|0.00|2000Q|NULL
    parse_data_size('1.5kB'), parse_data_size('2YB'), parse_data_size('0.9B'), parse_data_size(NULL) => 1536|2417851639229258349412352|0|NULL
    mask('Ab-9é'), mask('Ab-9', 'a', '1', '*'), mask_first_n('éAb9', 3), mask_last_n('Ab9é', 3), mask_last_n('Ab', 0), mask_last_n('Ab', 9), mask_last_n('Ab', NULL) => Xx-né|a1-*|éXb9|Abné|Ab|Xx|NULL
    digital_masking(15500001234), auto_partition_name('RANGE', 'month', '2024-02-29 10:00:00'), auto_partition_name('list', 'ab', NULL, 'é', '') => 155****1234|p20240201000000|pab2Xe910
    conv(-255, 10, -16), conv('FFFFFFFFFFFFFFFF', 16, -10), conv(255, 10, -16), hex(TRUE) => -FF|-1|FF|1`,
);

answers(
  'identifiers and packed text',
  raw`
    uuid_to_int('02010000-0000-0000-0000-000000000000'), uuid_to_int(repeat('fF', 16)), uuid_to_int('x'), int_to_uuid(-2) => 258|-1|NULL|feffffff-ffff-ffff-ffff-ffffffffffff
    uuid_to_int('00000000-0000-0000-0000-000000000080') => -170141183460469231731687303715884105728
    is_uuid(uuid()), is_uuid(concat('{', uuid(), '}')), is_uuid(repeat('a', 32)), is_uuid(concat('{', repeat('a', 32), '}')), is_uuid(NULL) => 1|1|1|0|NULL
    count(DISTINCT uuid_numeric()), count(DISTINCT random_bytes(16)), min(random_bytes(17) REGEXP '^0x[0-9a-f]{34}$'), max(random_bytes(NULL)) FROM w => 5|5|1|NULL
    encode_as_smallint('B'), encode_as_int('B'), encode_as_bigint(''), encode_as_largeint('é') > encode_as_largeint('zz'), encode_as_int(NULL) => 8449|553648129|0|1|NULL
    decode_as_varchar(encode_as_bigint(a)), decode_as_varchar(encode_as_largeint(a)) <=> a FROM w ORDER BY k => é,b,,d|1;a:::b|1;|1;NULL|1;x|1`,
);

types(`
    unhex(g) => text
    encode_as_int(g) => int`);

refusals(`
    substr('a') => Function substr takes (text, int, [int]), not (varchar(1))
    lenght('a') => Did you mean 'length'?
    export_set(1, 'y', repeat('n', 1000000)) => The result of export_set would be longer than 16 MiB
    repeat('ab', 2000000000) => The result of repeat would be longer than 16 MiB
    space(n * 100000000) FROM w => The result of space would be longer
    lpad('a', 2000000000, 'b') => The result of lpad would be longer
    replace(space(100000), ' ', space(100000)) => The result of replace would be longer
    replace_empty(space(100000), '', space(100000)) => The result of replace_empty would be longer
    printf('%2000000000d', 1) => at most 9999
    printf('%*d', 2000000000, 1) => at most 9999
    format('{:{}}', 1, 2000000000) => at most 9999
    format(repeat('{0}', 1000), space(100000)) => The result of format would be longer
    levenshtein(space(5000), space(5000)) => too long for an edit distance
    hamming_distance('a', 'ab') => same length
    soundex('é') => only ASCII
    mask('a', 'xy') => one ASCII character
    mask_first_n('a', -1) => must not be negative
    parse_data_size('1KB') => one of B, kB
    encode_as_smallint('é') => at most 1 bytes
    decode_as_varchar(-1) => takes only what
    random_bytes(0) => must be positive
    auto_partition_name('hash', 'a') => range or list
    tokenize('a', '"parser"="chinese"') => The analyzer chinese of tokenize
    xpath_string('<a><b></a>', '/a') => The XML of xpath_string is not valid
    xpath_string('<a/>', '/a[') => The path of xpath_string is not valid
    xpath_string(concat('<a>', repeat('<b/>', 99), '</a>'), '//*[//*[//*[//*[//*[//c]]]]]') => took more than 1000 ms`);

answers('code points', `ord('Az'), unicode('€1'), ord(''), ord(NULL) => 65|8364|-1|NULL`);
