import { useAnswers } from './answers';

const { raw } = String;
const { answers, refusals } = useAnswers(
  'CREATE TABLE p (k INT, pattern STRING)',
  raw`INSERT INTO p VALUES (1, '(\\d)px'), (2, '(?<=b)(\\d)'), (3, '[(]|\\d'), (4, '(z)'), (5, NULL)`,
);

answers(
  'patterns',
  raw`
    'abc' LIKE 'a_c', 'abc' LIKE 'A%', 'a%' LIKE 'a\\%', 'ab' LIKE 'a\\%', 'a\\b' LIKE 'a\\b', 'a\\' LIKE 'a\\' => 1|0|1|0|1|1
    'a_' LIKE 'a|_' ESCAPE '|', 'ab' LIKE 'a|_' ESCAPE '|', 'a\\b' LIKE 'a\\_' ESCAPE '|' => 1|0|1
    'a\nb' REGEXP '^a.b$', 'abc' REGEXP 'B', regexp_extract('k=12', '(\\w)=(\\d+)', 2), regexp_extract('a', '(b)', 1) => 1|0|12|
    regexp_extract('ab', '(a)(b)', k - 2), regexp_extract_or_null('ab', '(a)(b)', k) FROM t ORDER BY k => |a;ab|b;a|NULL;b|NULL
    regexp_extract('abcdefghijk', repeat('(.)', 11), 11), regexp_extract_or_null('b', '(a)?b', 1), regexp_extract_or_null('a', '(?:a)', 1), regexp_extract_or_null('a', '(?P<x>a)', 1) => k||NULL|a
    regexp_extract_all('k=1,é=', '(.)=(\\d*)'), regexp_extract_all('abc', '(b|)'), regexp_extract_all_array('ab', '(a)|b'), regexp_extract_all_array('a', 'a') => ['k','é']|['b']|["a", ""]|[]
    regexp_extract_all('a1px b2px', pattern), regexp_extract_or_null('a1px b2px', pattern, 1), 'b2' REGEXP pattern FROM p ORDER BY k => ['1','2']|1|0;['2']|2|1;|NULL|1;|NULL|0;NULL|NULL|NULL
    regexp_count('a1é22', '\\d+'), regexp_count('baab', 'a*'), regexp_count('', ''), regexp_count(NULL, 'a') => 2|1|0|NULL
    multi_match_any('ab1', ['^b', '\\d$']), multi_match_any('ab', ['A']), multi_match_any('a', []), multi_match_any(NULL, ['a']), multi_match_any('a', NULL) => 1|0|0|0|0
    regexp_replace('a1b2', '(\\d)', '<\\1>'), regexp_replace_one('a1b2', '\\d', ''), regexp_replace('a1', '(\\d)', '\\[\\1\\]', 'IGNORE_INVALID_ESCAPE') => a<1>b<2>|ab2|a[1]`,
);

answers(
  'looking around',
  raw`
    regexp_extract('10em 20px', '(\\d+)(?=px)', 0), regexp_extract('a1 b2', '(?<!a)(\\d)', 1), regexp_extract('ab', '(a)(?=(b))', 2), 'ab' REGEXP 'a(?=c)' => 20|2|b|0
    regexp_extract_all('😀abc', '(.)(?=.)'), regexp_extract_all('xa yb', '(x)|(?:y)(?=a)'), regexp_extract('(?=', '\\(?=', 0) => ['😀','a','b']|['x']|=`,
);

const URL = `'ftp://me:pw@files.example.co.uk:21/a:b/c.txt?x=1&xy=é=2&z#top'`;

answers(
  'URLs',
  raw`
    parse_url(${URL}, 'protocol'), parse_url(${URL}, 'USERINFO'), parse_url(${URL}, 'HOST'), parse_url(${URL}, 'PORT'), parse_url(${URL}, 'AUTHORITY') => ftp|me:pw|files.example.co.uk|21|me:pw@files.example.co.uk:21
    parse_url(${URL}, 'PATH'), parse_url(${URL}, 'FILE'), parse_url(${URL}, 'QUERY'), parse_url(${URL}, 'REF'), parse_url(${URL}, 'QUERY', 'xy') => /a:b/c.txt|/a:b/c.txt?x=1&xy=é=2&z|x=1&xy=é=2&z|top|é=2
    parse_url('http://u:p@h?q', part) FROM (SELECT 1 k, 'host' part UNION SELECT 2, 'PORT' UNION SELECT 3, 'PATH' UNION SELECT 4, 'REF' UNION SELECT 5, NULL) parts ORDER BY k => h;NULL;;NULL;NULL
    parse_url('example.com/a', 'HOST'), parse_url(${URL}, 'QUERY', 'y'), parse_url(${URL}, 'HOST', 'x'), extract_url_parameter(${URL}, 'x'), extract_url_parameter(${URL}, 'z'), extract_url_parameter(NULL, 'x') => NULL|NULL|NULL|1||NULL
    protocol(${URL}), protocol('example.com'), domain('https://www.example.com:80/a'), domain('me@example.com'), domain('//a.b?c'), domain('localhost'), domain('a b.c'), domain('a.b.') => ftp||www.example.com|example.com|a.b|||
    domain_without_www('www.example.com'), top_level_domain('http://a.example.org/x.y'), top_level_domain('10.0.0.1'), domain(NULL) => example.com|org||NULL
    first_significant_subdomain(u), cut_to_first_significant_subdomain(u) FROM (SELECT 1 k, 'https://a.example.co.uk/' u UNION SELECT 2, 'a.b.example.org' UNION SELECT 3, 'www.a.io' UNION SELECT 4, 'none' UNION SELECT 5, NULL) urls ORDER BY k => example|example.co.uk;example|example.org;a|a.io;|;NULL|NULL
    url_encode('a b+é~*%2A'), url_decode('a+b%2B%c3%a9'), url_decode('') => a+b%2B%C3%A9%7E*%252A|a b+é|`,
);

refusals(raw`
    'a' REGEXP '(a' => missing )
    'a' REGEXP '(?=a)a' => only with one (?=…) at its end
    'a' REGEXP 'a(?!b)' => only with one (?=…) at its end
    regexp_replace(space(100000), ' ', space(100000)) => The result of regexp_replace would be longer
    regexp_replace('a', 'a', 'b', 'fast') => ignore_invalid_escape
    parse_url('a://b', 'NAME') => must be one of PROTOCOL
    url_decode('5%') => two hexadecimal digits`);

answers(
  'LIKE with many wildcards',
  String.raw`repeat('a', 5000) LIKE '%a_%a_%a_%a_%b', repeat('a', 5000) LIKE concat(repeat('%a', 9), '%b') => 0|0
  concat(repeat(g, 5000), 'b') LIKE concat(repeat('%a', 9), '%b') FROM t ORDER BY k => 1;1;0;0
  'x.é\ny%' LIKE '%._%y\\%', 'xzé\ny%' LIKE '%._%y\\%', 'a\\bc' LIKE '%\\b%_', 'a_b!' LIKE '%!_%!!' ESCAPE '!' => 1|0|1|1
  NULL LIKE '%a_%b', 'a' LIKE nullif(g, 'a'), day LIKE concat('%', k, '%_') FROM t WHERE k = 2 => NULL|NULL|1`,
);

answers(
  'a chosen group of every match',
  `
  regexp_extract_all('x=18abc&x=2&x=17bcd', 'x=([0-9]+)([a-z]+)', k - 1) FROM t WHERE k < 4 ORDER BY k => ['x=18abc','x=17bcd'];['18','17'];['abc','bcd']
  regexp_extract_all('a b', '(a)|(b)', 2), regexp_extract_all('1px 2em', '[0-9](?=px)', 0), regexp_extract_all('a', 'b*', 0), regexp_extract_all('a', 'a', NULL) => ['','b']|['1']||NULL`,
);

refusals(`
  regexp_extract_all('abc', '(x)', 2) => must be from 0 to 1, not 2
  regexp_extract_all('1px', '[0-9](?=px)', 1) => must be from 0 to 0, not 1
  regexp_extract_all('abc', '(b)', -1) => must be from 0 to 1, not -1
  regexp_extract_all('abc', '(b', 0) => missing closing )`);
