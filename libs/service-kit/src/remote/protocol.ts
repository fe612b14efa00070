import type { ServiceName } from '@thetis/contracts';
import { type ErrorCode, messageOf, OutcomeUnknown, ThetisError } from '@thetis/errors';
import type { ContractName } from '../transport';

/** Goes up with each change of these messages or of a contract that an older process would misread. */
export const PROTOCOL_VERSION = 1;

/** Both are served on --rpc-port, and told apart in the TLS handshake. */
export const CONTROL_CHANNEL = 'thetis-control';
export const STREAM_CHANNEL = 'http/1.1';

export interface Timing {
  readonly pingEveryMs: number;
  /** Silence is counted in pings, so that a process does not take its own pause for its peer's. */
  readonly pingsToLoseCallee: number;
  readonly pingsToLoseCaller: number;
  /** How long a cancelled call waits to hear whether it was applied. */
  readonly cancelGraceMs: number;
  /** How long a call waits for a service that it has not reached. */
  readonly patienceMs: number;
}

export const TIMING: Timing = {
  pingEveryMs: 1000,
  pingsToLoseCallee: 12,
  pingsToLoseCaller: 30,
  cancelGraceMs: 3000,
  patienceMs: 2000,
};

export interface Call {
  readonly id: number;
  readonly contract: ContractName;
  readonly method: string;
  /** Encoded. */
  readonly request: Uint8Array;
  readonly queryId: string;
  /** What is left until the deadline, since two machines' clocks differ. */
  readonly timeLeftMs: number;
  /** The key of the node that is meant. Another may have taken its address. */
  readonly to: string | undefined;
}

export interface Failure {
  /** Missing if the error was not meant for the user. */
  readonly code?: ErrorCode;
  readonly message: string;
  readonly outcomeUnknown?: boolean;
}

/** How a call ended. `value` is encoded. A call that is `refused` did not reach its handler. */
export type Ending =
  | { readonly kind: 'done'; readonly value: Uint8Array }
  | { readonly kind: 'failed'; readonly failure: Failure }
  | { readonly kind: 'refused'; readonly why: string };

/** The messages of a control link, each with its reply. */
export interface Control {
  hello: [
    { readonly version: number; readonly from: ServiceName },
    { readonly version: number; readonly link: string },
  ];
  ping: [true, true];
  call: [Call, Ending];
  cancel: [{ readonly id: number; readonly reason: Failure }, true];
}

/** An HTTP request opens with its call. A body follows only once it is wanted, and says how it ends. */
export type RequestFrame =
  | { readonly kind: 'call'; readonly link: string; readonly call: Call }
  | Uint8Array
  | { readonly kind: 'body-end'; readonly failure?: Failure };

/** An HTTP response that lacks its `end` was cut. */
export type ResponseFrame =
  | { readonly kind: 'body-wanted' }
  | Uint8Array
  | { readonly kind: 'item'; readonly item: unknown }
  | { readonly kind: 'end'; readonly ending: Ending };

export function failureOf(error: unknown): Failure {
  if (!(error instanceof ThetisError)) return { message: messageOf(error) };
  return { code: error.code, message: error.message, outcomeUnknown: error instanceof OutcomeUnknown };
}

export function errorOf({ code, message, outcomeUnknown }: Failure): Error {
  if (outcomeUnknown) return new OutcomeUnknown(message);
  return code === undefined ? new Error(message) : new ThetisError(code, message);
}

/** A call provably did not reach its handler, so it may be sent again. The message says why, of an unnamed peer. */
export class NotSent extends Error {}

/** A call was sent, and its ending never came. The message says why, of an unnamed peer. */
export class NoAnswer extends Error {}
