/**
 * Goes with every call between services. Each method of a contract takes one request of plain JSON and this context,
 * and bulk data travels beside them as an async iterable of bytes, so any transport can carry the same calls.
 */
export interface CallContext {
  readonly queryId: string;
  /** Aborted with a `ThetisError` as its reason. The callee stops its work and throws that reason. */
  readonly signal: AbortSignal;
}

export type Method<Request, Reply = void> = (request: Request, context: CallContext) => Promise<Reply>;

/** The request of a method that needs none. */
export type Nothing = Record<string, never>;
