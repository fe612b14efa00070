/** What JavaScript sees of each engine type that a callback may take or give. */
interface Scalars {
  boolean: boolean;
  int: number;
  bigint: bigint;
  ubigint: bigint;
  largeint: bigint;
  ulargeint: bigint;
  double: number;
  text: string;
  bytes: Uint8Array;
}

type Values = Scalars & { [Name in keyof Scalars as `${Name}[]`]: readonly (Scalars[Name] | null)[] };

export type CallbackType = keyof Values;

/** A function that the engine calls back for each row, on the JavaScript thread. */
export interface Callback {
  readonly name: string;
  readonly parameters: readonly CallbackType[];
  readonly result: CallbackType;
  /** It is not called for a row with a NULL argument, whose result is NULL. What it throws fails the statement. */
  readonly run: (...args: never[]) => unknown;
}

/** Text goes to a callback as its bytes, since the driver's own decoding drops a leading U+FEFF. */
function asSent(sql: string, type: CallbackType | undefined): string {
  if (type === 'text') return `encode(${sql})`;
  return type === 'text[]' ? `list_transform(${sql}, lambda sent: encode(sent))` : sql;
}

/** The engine's function that gives a callback's result back unchanged, and so lets the event loop turn. */
export const relayOf = (type: CallbackType): string => `thetis_relay_${type.replace('[]', '_list')}`;

const CALLBACKS = new Map<string, Callback>();

/**
 * Declares a callback, for what no expression of the engine's can say. It gives the writer of a call, for a template.
 * The same arguments must give the same result.
 */
export function callback<const Parameters extends readonly CallbackType[], Result extends CallbackType>(
  name: string,
  parameters: Parameters,
  result: Result,
  run: (...args: { -readonly [At in keyof Parameters]: Values[Parameters[At]] }) => Values[Result] | null,
): (...sql: { -readonly [At in keyof Parameters]: string }) => string {
  const engineName = `thetis_${name}`;
  if (CALLBACKS.has(engineName)) throw new Error(`Two callbacks are named ${name}`);
  CALLBACKS.set(engineName, { name: engineName, parameters, result, run });
  return (...sql) => {
    const sent = sql.map((argument: string, index) => asSent(argument, parameters[index]));
    return `${relayOf(result)}(${engineName}(${sent.join(', ')}))`;
  };
}

export const callbacks = (): Callback[] => [...CALLBACKS.values()];
