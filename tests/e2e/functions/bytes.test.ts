import { createCipheriv } from 'node:crypto';
import { expect, test } from 'vitest';
import { useAnswers } from './answers';

const { answers, refusals, select, connect } = useAnswers();

answers(
  'bytes',
  `
    hex(unhex('ff00')), length(unhex('ff00')), bit_length(unhex('ff')), ascii(unhex('ff')), to_base64(unhex('ff00')), hex(from_base64('/wA=')) => FF00|2|8|255|/wA=|FF00
    unhex_null('4'), unhex_null(''), unhex_null('41'), unhex(NULL), is_valid_utf8(unhex('c3')), is_valid_utf8('é'), is_valid_utf8(NULL) => NULL|NULL|A|NULL|0|1|NULL
    hex(concat('a', unhex('ff'), 1)), hex(substr(unhex('ff0102'), -2, 1)), substr(unhex('c3a9c3a8'), 2), concat(unhex('c3'), unhex('a9')) = 'é' => 61FF31|01|è|1
    hex(left(unhex('ff0102'), 2)), hex(right(unhex('ff0102'), 2)), hex(right(unhex('ff0102'), -3)), hex(right(unhex('ff'), 9)), left(unhex('c3a961'), 1), left(unhex('ff'), NULL) => FF01|0102|02|FF|é|NULL
    upper(unhex('61')), unhex('3132') + 1, unhex('3130') > 9, unhex('ff') > 'z', CAST(unhex('323032342d30312d3331') AS DATE), unhex('61') IN ('a', 'b') => A|13|1|1|2024-01-31|1
    hex(if(k = 1, unhex('ff'), g)) FROM t ORDER BY k => FF;61;62;62
    from_binary(to_binary('0aFf')), to_hex('abc'), to_binary(''), to_base64_binary(from_base64_binary('/wA=')), CAST(CAST('é' AS VARBINARY) AS STRING) => 0AFF|NULL|NULL|/wA=|é
    from_hex(sub_binary(to_binary('01020304'), k - 2, 2)), from_hex(sub_binary(to_binary('010203'), -n)) FROM t ORDER BY k => 04|0203;|NULL;0102|;0203|
    hex(convert_to('中a', 'gbk')), convert_to('啊', 'gbk') < convert_to('吧', 'gbk') => D6D061|1
    left(hex(compress('abc')), 12), uncompress(compress('é')), length(compress('')), uncompress(''), uncompress('not zlib'), compress(NULL) => 03000000789C|é|0||NULL|NULL`,
);

// The vectors are those of FIPS 180, GB/T 32905 and 32907, NIST SP 800-38A, the MySQL manual and the Doris manual.
answers(
  'hashes and digests',
  `
    left(sha2('abc', 224), 16), left(sha2('abc', 384), 16), left(sha2('abc', 512), 16), sha2(NULL, 512) => 23097d223405d822|cb00753f45a35e8b|ddaf35a193617aba|NULL
    left(sm3('abc'), 16), left(sm3sum('a', 'bc'), 16), md5sum('a', unhex('62'), 'c'), md5sum('a', NULL) => 66c7f0f462eeedd9|66c7f0f462eeedd9|900150983cd24fb0d6963f7d28e17f72|NULL
    crc32(123456789), crc32(''), password('mypass'), password('') => 3421780262|0|*6C8989366EAF75BB670AD8EA7A7FC1176A95CEF4|
    murmur_hash3_32('hello'), murmur_hash3_32('hello', 'world'), murmur_hash3_32('a', NULL) => 1321743225|984713481|NULL
    murmur_hash3_32(unhex(hex(s))) <=> murmur_hash3_32(s), murmur_hash3_64(unhex(hex(concat(n)))) <=> murmur_hash3_64(n), murmur_hash3_32(n) IS NULL FROM t ORDER BY k => 1|1|0;1|1|1;1|1|0;1|1|0
    xxhash_32(''), xxhash_64('') => 46947589|3244421341483603138
    murmur_hash3_64('hello'), murmur_hash3_64('hello', 'world') => -3215607508166160593|3583109472027628045
    murmur_hash3_u64_v2('hello'), murmur_hash3_u64_v2('hello', 'world'), murmur_hash3_64_v2('1013199993_1756808272') => 14688674573012802306|17783800982478351481|-2648103510258542450
    xxhash_32('hello'), xxhash_32('hello', 'world'), xxhash_64('hello'), xxhash3_64('hello', 'world') => -83855367|-920844969|-7685981735718036227|7001965798170371843`,
);

const KEY = `'F3229A0B371ED2D9441B830D21A390C3'`;
const NIST = `unhex('6bc1bee22e409f96e93d7e117393172a'), unhex('2b7e151628aed2a6abf7158809cf4f3c'), unhex('000102030405060708090a0b0c0d0e0f')`;
const SM4_BLOCK = `unhex('0123456789abcdeffedcba9876543210')`;

answers(
  'encryption',
  `
    to_base64(aes_encrypt('text', ${KEY})), to_base64(aes_encrypt('text', ${KEY}, '0123456789', 'aes_256_cbc')) => wr2JEDVXzL9+2XtRhgIloA==|tsmK1HzbpnEdR2//WhO+MA==
    left(hex(aes_encrypt(${NIST}, concat('AES_128_', m))), 4) FROM (SELECT 'CBC' m UNION SELECT 'CFB1' UNION SELECT 'CFB128' UNION SELECT 'CFB8' UNION SELECT 'ECB' UNION SELECT 'OFB') modes ORDER BY m => 7649;68B3;3B3F;3B79;3AD7;3B3F
    left(hex(sm4_encrypt(${SM4_BLOCK}, ${SM4_BLOCK})), 32), to_base64(sm4_encrypt('text', ${KEY}, '', 'SM4_128_CBC')) => 681EDF34D206965E86B3E94F536E4246|FSYstvOmH2cXy7B/072Mug==
    aes_decrypt(aes_encrypt(g, s), s), sm4_decrypt(sm4_encrypt(n, '', g, 'SM4_128_CTR'), '', g, 'SM4_128_CTR') FROM t ORDER BY k => a|2;a|NULL;b|4;b|6
    aes_decrypt('short', 'k'), aes_encrypt('a', NULL), length(aes_encrypt('', 'k')), aes_decrypt('short', 'k', '', 'AES_128_GCM') => NULL|NULL|16|NULL`,
);

test('GCM gives the vector, the ciphertext and the tag, and checks the associated data', async () => {
  const cipher = createCipheriv('aes-128-gcm', '0123456789abcdef', 'twelve bytes').setAAD(Buffer.from('header'));
  const parts = [Buffer.from('twelve bytes'), cipher.update('text'), cipher.final(), cipher.getAuthTag()];
  const sealed = Buffer.concat(parts).toString('hex');
  const rest = (vector: string, data: string) => `'0123456789abcdef', '${vector}', 'AES_128_GCM', '${data}'`;
  expect(await select(`lower(hex(aes_encrypt('text', ${rest('twelve bytes', 'header')})))`)).toBe(sealed);
  expect(await select(`aes_decrypt(unhex('${sealed}'), ${rest('', 'header')})`)).toBe('text');
  expect(await select(`aes_decrypt(unhex('${sealed}'), ${rest('', 'forged')})`)).toBe('NULL');
});

test('block_encryption_mode is the default mode', async () => {
  const session = await connect();
  await session.rows("SET block_encryption_mode = 'AES_256_CBC'");
  expect(await session.rows(`SELECT to_base64(aes_encrypt('text', ${KEY}))`)).toEqual([['3dym0E7/+1zbrLIaBVNHSw==']]);
  await expect(session.rows("SELECT sm4_encrypt('a', 'k')")).rejects.toThrow('block_encryption_mode must be SM4_');
});

test.each([
  `aes_encrypt('a', 'hunter2', '', 'hunter2')`,
  `aes_encrypt('a', 'hunter2', '', concat(g, 'hunter2')) FROM t`,
  `aes_encrypt('a', 'hunter2', '', 'AES_128_CBC', 'data')`,
  `sm4_decrypt('a', 'hunter2', 1, 2, 3)`,
])('the error of %s does not show the key', async (query) => {
  await expect(select(query)).rejects.toThrow(/^(?!.*hunter2).*(mode|takes)/s);
});

refusals(`
    upper(unhex('ff')) => These bytes are not UTF-8
    CAST(to_binary('31') AS INT) => Cannot convert varbinary to int
    sha2('a', 1) => must be one of 224, 256, 384, 512
    convert_to('a', 'latin1') => must be one of gbk
    uncompress(compress(concat(space(16000000), space(16000000)))) => The result of uncompress would be longer`);

answers(
  'character sets',
  `
  hex(encode('é', 'UTF-8')), hex(encode('é', 'iso-8859-1')), hex(encode('e', 'US-ASCII')), encode(NULL, 'UTF-8') => C3A9|E9|65|NULL
  hex(encode('中', 'UTF-16BE')), hex(encode('😀', 'UTF-16LE')), hex(encode('中', 'UTF-16')), hex(encode('', 'UTF-16')) => 4E2D|3DD800DE|FEFF4E2D|
  decode(X'FFFE2D4E', 'utf-16'), decode(X'FEFF4E2D', 'UTF-16'), decode(X'4E2D', 'UTF-16'), hex(decode(X'FEFF4E2D', 'UTF-16BE')) => 中|中|中|EFBBBFE4B8AD
  decode(X'E9', 'ISO-8859-1'), decode(unhex('E4B8AD'), 'UTF-8'), decode(encode(s, 'UTF-16'), 'UTF-16') FROM t WHERE k = 2 => é|中|Asia/Kolkata`,
);

refusals(`
  encode('é', 'US-ASCII') => has a character that US-ASCII lacks
  encode('中', 'ISO-8859-1') => has a character that ISO-8859-1 lacks
  encode('a', 'GBK') => The character set 'GBK' is none of
  decode(X'E9', 'US-ASCII') => are not valid US-ASCII
  decode(X'E9', 'UTF-8') => are not valid UTF-8
  decode(X'4E', 'UTF-16') => are not valid UTF-16
  decode(X'D83D0041', 'UTF-16BE') => are not valid UTF-16BE`);
