import * as api from '@duckdb/node-api';
import type duckdb from '@duckdb/node-bindings';
import { messageOf } from '@thetis/errors';
import { type Callback, callbacks, type CallbackType, relayOf } from '@thetis/sql-functions';
import { relayFunction } from './relay';

/** How the values of one type cross between the engine and a callback. Neither way sees NULL. */
interface Crossing {
  readonly type: api.DuckDBType;
  /** If an argument comes as another type. */
  readonly sentAs?: api.DuckDBType;
  readonly read: (value: api.DuckDBValue) => unknown;
  readonly write: (value: unknown) => api.DuckDBValue;
}

const plain = (type: api.DuckDBType): Crossing => ({
  type,
  read: (value) => value,
  write: (value) => value as api.DuckDBValue,
});

function expected<Value>(kind: new (...args: never[]) => Value, value: unknown): Value {
  if (value instanceof kind) return value;
  throw new Error(`A callback's argument is no ${kind.name}`);
}

const SCALARS: Readonly<Record<Exclude<CallbackType, `${string}[]`>, Crossing>> = {
  boolean: plain(api.BOOLEAN),
  int: plain(api.INTEGER),
  bigint: plain(api.BIGINT),
  ubigint: plain(api.UBIGINT),
  largeint: plain(api.HUGEINT),
  ulargeint: plain(api.UHUGEINT),
  double: plain(api.DOUBLE),
  text: {
    ...plain(api.VARCHAR),
    sentAs: api.BLOB,
    read(value) {
      const { buffer, byteOffset, length } = expected(api.DuckDBBlobValue, value).bytes;
      return Buffer.from(buffer, byteOffset, length).toString();
    },
  },
  bytes: {
    type: api.BLOB,
    read: (value) => expected(api.DuckDBBlobValue, value).bytes,
    write: (value) => api.blobValue(value as Uint8Array),
  },
};

function crossingOf(name: CallbackType): Crossing {
  const scalar = SCALARS[name.replace('[]', '') as keyof typeof SCALARS];
  if (!name.endsWith('[]')) return scalar;
  return {
    type: api.LIST(scalar.type),
    sentAs: scalar.sentAs && api.LIST(scalar.sentAs),
    read: (list) => expected(api.DuckDBListValue, list).items.map((item) => (item === null ? null : scalar.read(item))),
    write: (list) => api.listValue((list as unknown[]).map((item) => (item === null ? null : scalar.write(item)))),
  };
}

function scalarFunctionOf({ name, parameters, result, run }: Callback): api.DuckDBScalarFunction {
  const inputs = parameters.map(crossingOf);
  const output = crossingOf(result);
  return api.DuckDBScalarFunction.create({
    name,
    parameterTypes: inputs.map(({ type, sentAs }) => sentAs ?? type),
    returnType: output.type,
    mainFunction(info, chunk, results) {
      try {
        const vectors = inputs.map((_, index) => chunk.getColumnVector(index));
        for (let row = 0, { rowCount } = chunk; row < rowCount; row++) {
          const values = vectors.map((vector) => vector.getItem(row));
          const args = values.includes(null) ? undefined : values.map((value, index) => inputs[index]?.read(value));
          const value = args ? run(...(args as never[])) : null;
          results.setItem(row, value === null ? null : output.write(value));
        }
        results.flush();
      } catch (error) {
        info.setError(messageOf(error));
      }
    },
  });
}

/** Makes the callbacks of the function tables known to every connection of a database. */
export function registerCallbacks(connection: duckdb.Connection): void {
  const registrar = new api.DuckDBConnection(connection);
  for (const callback of callbacks()) registrar.registerScalarFunction(scalarFunctionOf(callback));
  for (const result of new Set(callbacks().map(({ result }) => result))) {
    registrar.registerScalarFunction(relayFunction(relayOf(result), crossingOf(result).type));
  }
}
