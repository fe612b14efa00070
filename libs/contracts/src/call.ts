/**
 * Goes with every call between services. Each method of a contract takes one request of plain data and this context,
 * and bulk data travels beside them as an async iterable, so any transport can carry the same calls.
 */
export interface CallContext {
  readonly queryId: string;
  /** Aborted with a `ThetisError` as its reason. The callee stops its work and throws that reason. */
  readonly signal: AbortSignal;
  /** Milliseconds since 1970. A call to another process ends by then; without it, by the default of its contract. */
  readonly deadline?: number;
}

/** One whose name begins with get, list, find, measure or await has no effect, and nor has one whose reply streams. */
export type Method<Request, Reply = void> = (request: Request, context: CallContext) => Promise<Reply>;

/** The request of a method that needs none. */
export type Nothing = Record<string, never>;

type StreamOf<Member> = Member extends (...args: never[]) => AsyncIterable<unknown>
  ? 'reply'
  : Member extends (...args: infer Args) => unknown
    ? Args['length'] extends 3
      ? 'body'
      : never
    : never;

/** The methods of a contract that stream: their `reply`, or a `body` of bytes that follows the request. */
export type Streams<Service> = {
  readonly [Name in keyof Service as [StreamOf<Service[Name]>] extends [never] ? never : Name]: StreamOf<Service[Name]>;
};
