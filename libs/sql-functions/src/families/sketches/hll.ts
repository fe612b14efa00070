import { callback } from '../../callback';
import { aggregate, scalar } from '../../definition';
import { hllBase64, hllEntries } from '../../sketch/hll-form';
import { hllCardinality, hllOf, hllUnion } from '../../sql/hll';

const encode = callback('hll_to_base64', ['ubigint[]'], 'text', (entries) => hllBase64(entries as bigint[]));
const decode = callback('hll_from_base64', ['text'], 'ubigint[]', hllEntries);

export const HLLS = [
  scalar('hll_empty() -> hll', 'The HLL of no values', '[]'),
  scalar('hll_hash(text) -> hll', 'The HLL of one value; empty for NULL', hllOf('$0')),
  scalar('hll_cardinality(hll) -> bigint', 'About how many distinct values it holds; 0 for NULL', hllCardinality('$0')),
  scalar('hll_to_base64(hll) -> string', "Doris's serial form, in Base64", encode('$0')),
  scalar('hll_from_base64(text) -> hll', 'The reverse; NULL for any other text', decode('$0')),
  aggregate('hll_union|hll_raw_agg(hll) -> hll', 'Aggregate: the HLL of all values; empty for no rows', hllUnion('$0')),
  aggregate(
    'hll_union_agg(hll) -> bigint',
    'Aggregate: the cardinality of `hll_union`, which `count(DISTINCT hll)` gives too',
    hllCardinality(hllUnion('$0')),
  ),
];
