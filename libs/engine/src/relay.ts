import * as api from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';
import { messageOf } from '@thetis/errors';

/** A string or a list takes 16 bytes in its vector. A string holds its length, and then its bytes or their address. */
const ENTRY_BYTES = 16;
const INLINE_BYTES = 12;
const ADDRESS_OFFSET = 8;

const WIDTHS: Partial<Record<api.DuckDBTypeId, number>> = {
  [api.DuckDBTypeId.BOOLEAN]: 1,
  [api.DuckDBTypeId.INTEGER]: 4,
  [api.DuckDBTypeId.BIGINT]: 8,
  [api.DuckDBTypeId.UBIGINT]: 8,
  [api.DuckDBTypeId.DOUBLE]: 8,
};

/** Copies memory, since a JavaScript value for each row would double the cost of a callback. */
function copyVector(type: api.DuckDBType, from: duckdb.Vector, to: duckdb.Vector, count: number): void {
  if (count === 0) return;
  const data = duckdb.vector_get_data(from, count * (WIDTHS[type.typeId] ?? ENTRY_BYTES));
  const memory = data.buffer as ArrayBuffer;
  duckdb.copy_data_to_vector(to, 0, memory, data.byteOffset, data.length);
  const validity = duckdb.vector_get_validity(from, Math.ceil(count / 64) * 8) as Uint8Array | null;
  if (validity) {
    duckdb.vector_ensure_validity_writable(to);
    duckdb.copy_data_to_vector_validity(to, 0, validity.buffer as ArrayBuffer, validity.byteOffset, validity.length);
  }

  if (type.typeId === api.DuckDBTypeId.LIST) {
    const size = duckdb.list_vector_get_size(from);
    duckdb.list_vector_reserve(to, size);
    duckdb.list_vector_set_size(to, size);
    copyVector(type.valueType, duckdb.list_vector_get_child(from), duckdb.list_vector_get_child(to), size);
  } else if (type.typeId === api.DuckDBTypeId.VARCHAR || type.typeId === api.DuckDBTypeId.BLOB) {
    const entries = new DataView(memory, data.byteOffset, data.length);
    for (let row = 0; row < count; row++) {
      const length = entries.getUint32(row * ENTRY_BYTES, true);
      if (length <= INLINE_BYTES || (validity && !((validity[row >> 3] ?? 0) & (1 << (row & 7))))) continue;
      // The bytes belong to `from`, which `to` may outlive.
      const bytes = duckdb.get_data_from_pointer(memory, data.byteOffset + row * ENTRY_BYTES + ADDRESS_OFFSET, length);
      duckdb.vector_assign_string_element_len(to, row, bytes);
    }
  }
}

/**
 * A function that gives its argument back. Node serves up to 1,000 waiting calls of one callback before its event loop
 * turns, and two of the engine's threads always have one waiting: for minutes, no ping or KILL would be heard. A thread
 * that must pass through another function after each call leaves that queue empty.
 */
export function relayFunction(name: string, type: api.DuckDBType): api.DuckDBScalarFunction {
  const relay = new api.DuckDBScalarFunction();
  relay.setName(name);
  relay.addParameter(type);
  relay.setReturnType(type);
  duckdb.scalar_function_set_function(relay.scalar_function, (info, chunk, results) => {
    try {
      copyVector(type, duckdb.data_chunk_get_vector(chunk, 0), results, duckdb.data_chunk_get_size(chunk));
    } catch (error) {
      duckdb.scalar_function_set_error(info, messageOf(error));
    }
  });
  return relay;
}
