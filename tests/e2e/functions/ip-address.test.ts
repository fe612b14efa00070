import { useAnswers } from './answers';

const { answers, refusals, types } = useAnswers(
  'CREATE TABLE hosts (k INT, v4 IPV4, v6 IPV6, s STRING, bits INT)',
  `INSERT INTO hosts VALUES (1, '10.0.0.10', '2001:DB8:0:0:1:0:0:1', '10.0.0.9', 8),
    (2, '10.0.0.9', '::ffff:10.0.0.9', '2001:db8::1', 32), (3, NULL, NULL, NULL, NULL), (4, '255.255.255.255', '::', 'x', 0)`,
);

answers(
  'casts and comparisons',
  `
  v4, v6 FROM hosts ORDER BY v4 => NULL|NULL;10.0.0.9|::ffff:10.0.0.9;10.0.0.10|2001:db8::1:0:0:1;255.255.255.255|::
  CAST(' 192.168.01.001 ' AS IPV4), CAST('1.2.3' AS IPV4), CAST('256.0.0.1' AS IPV4), CAST('1.2.+3.4' AS IPV4) => 192.168.1.1|NULL|NULL|NULL
  CAST('1:2:3:4:5:6:7::' AS IPV6), CAST('::102:304' AS IPV6), CAST('1:1:1::1:1:1:1:1' AS IPV6), CAST('1:::1' AS IPV6), CAST('1.2.3.4' AS IPV6) => 1:2:3:4:5:6:7:0|::1.2.3.4|NULL|NULL|NULL
  CAST(v4 AS IPV6), CAST(v4 AS BIGINT), CAST(v4 AS INT), CAST(256 AS IPV4), CAST(-1 AS IPV4) FROM hosts WHERE k = 4 => ::ffff:255.255.255.255|4294967295|NULL|0.0.1.0|NULL
  k FROM hosts WHERE v4 > '10.0.0.9' ORDER BY k => 1;4
  k FROM hosts WHERE v6 IN ('0::0', '1::') OR v4 = v6 ORDER BY k => 2;4
  min(v4), max(v6), count(DISTINCT v4) FROM hosts => 10.0.0.9|2001:db8::1:0:0:1|3
  coalesce(v4, 'none') FROM hosts WHERE k IN (2, 3) ORDER BY k => 10.0.0.9;none`,
);

answers(
  'text, numbers and bytes',
  `
  to_ipv4_or_null(s), to_ipv4_or_default(s), to_ipv6_or_null(s), to_ipv6_or_default(s) FROM hosts ORDER BY k => 10.0.0.9|10.0.0.9|NULL|::;NULL|0.0.0.0|2001:db8::1|2001:db8::1;NULL|0.0.0.0|NULL|::;NULL|0.0.0.0|NULL|::
  to_ipv4('1.2.3.4'), to_ipv6('::1'), to_ipv4(NULL), ipv4_to_ipv6('1.2.3.4') => 1.2.3.4|::1|NULL|::ffff:1.2.3.4
  inet_aton('192.168.0.1'), inet_aton(' 1.1.1.1'), ipv4_string_to_num('0.0.1.0'), ipv4_string_to_num_or_default('x') => 3232235521|NULL|256|0
  inet_ntoa(3232235521), inet_ntoa(0), inet_ntoa(-1), ipv4_num_to_string(4294967296) => 192.168.0.1|0.0.0.0|NULL|NULL
  hex(inet6_aton(s)) FROM hosts ORDER BY k => 00000000000000000000FFFF0A000009;20010DB8000000000000000000000001;NULL;NULL
  hex(ipv6_string_to_num_or_default(NULL)), length(ipv6_string_to_num('ff::')) => 00000000000000000000000000000000|16
  inet6_ntoa(inet6_aton('fe80::1')), inet6_ntoa(unhex('0A000509')), inet6_ntoa(''), inet6_ntoa(repeat('a', 17)), ipv6_num_to_string(to_ipv6('1::')) => fe80::1|a00:509::|NULL|NULL|1::
  ipv6_from_uint128_string_or_null('340282366920938463463374607431768211455'), ipv6_from_uint128_string_or_null('340282366920938463463374607431768211456'), ipv6_from_uint128_string_or_null('1.5') => ffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff|NULL|NULL
  is_ipv4_string(s), is_ipv6_string(s) FROM hosts ORDER BY k => 1|0;0|1;NULL|NULL;0|0
  is_ipv4_compat(inet6_aton('::1.2.3.4')), is_ipv4_compat(inet6_aton('::')), is_ipv4_compat(inet6_aton('::ffff:1.2.3.4')), is_ipv4_compat(''), is_ipv4_compat(NULL) => 1|0|0|0|NULL
  is_ipv4_mapped(v6), is_ipv4_mapped(inet6_aton(s)) FROM hosts WHERE k < 4 ORDER BY k => 0|1;1|0;NULL|NULL`,
);

answers(
  'networks',
  `
  ipv4_cidr_to_range(v4, bits) FROM hosts ORDER BY k => {"min":"10.0.0.0", "max":"10.255.255.255"};{"min":"10.0.0.9", "max":"10.0.0.9"};NULL;{"min":"0.0.0.0", "max":"255.255.255.255"}
  ipv6_cidr_to_range('2001:db8::1', 33), ipv6_cidr_to_range(inet6_aton('1::2'), 128) => {"min":"2001:db8::", "max":"2001:db8:7fff:ffff:ffff:ffff:ffff:ffff"}|{"min":"1::2", "max":"1::2"}
  ipv6_cidr_to_range(v6, bits) FROM hosts WHERE k > 2 ORDER BY k => NULL;{"min":"::", "max":"ffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff"}
  is_ip_address_in_range(v4, '10.0.0.11/31'), is_ip_address_in_range(v6, '2001:db8::/32'), is_ip_address_in_range(v4, '::/0'), is_ip_address_in_range(v4, NULL) FROM hosts WHERE k < 4 ORDER BY k => 1|1|0|NULL;0|0|0|NULL;NULL|NULL|NULL|NULL
  is_ip_address_in_range(s, concat('10.1.0.0/', bits)) FROM hosts WHERE k < 4 ORDER BY k => 1;0;NULL
  cut_ipv6(v6, 10, 1), cut_ipv6(v6, 16, 0) FROM hosts WHERE k < 4 ORDER BY k => 2001:db8::|::;::ffff:10.0.0.0|::ffff:10.0.0.9;NULL|NULL`,
);

types(`
  to_ipv4_or_null(s) => ipv4
  inet_aton(s) => bigint`);

refusals(`
  to_ipv4(s) FROM hosts WHERE k = 4 => Invalid IPv4 value 'x'
  ipv6_string_to_num('1::2::3') => Invalid IPv6 value '1::2::3'
  ipv4_cidr_to_range('1.1.1.1', 33) => from 0 to 32
  ipv6_cidr_to_range('::', -1) => from 0 to 128
  is_ip_address_in_range('1.1.1.1', '1.1.1.1') => Invalid network
  is_ip_address_in_range(v4, '1.1.1.1/33') FROM hosts => Invalid network
  is_ip_address_in_range('x', '::/0') => Invalid IP address 'x'
  cut_ipv6('::', 17, 0) => from 0 to 16 bytes
  CAST(v6 AS IPV4) FROM hosts => Cannot convert ipv6 to ipv4`);
