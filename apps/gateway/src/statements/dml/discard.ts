import type { StoreService } from '@thetis/contracts';
import { hasCode } from '@thetis/errors';

const FIRST_DELAY_MS = 1000;
/** The delays add up to over an hour. A store that restarts meanwhile has forgotten the transaction by itself. */
const LONGEST_DELAY_MS = 2048 * FIRST_DELAY_MS;

/** Frees a transaction's staged rows, and never fails. A store that is out of reach is asked again in the background. */
export async function discardStaged(
  store: Pick<StoreService, 'rollback'>,
  transaction: string,
  delayMs = FIRST_DELAY_MS,
): Promise<void> {
  try {
    await store.rollback({ transaction }, { queryId: transaction, signal: new AbortController().signal });
  } catch (error) {
    if (!hasCode(error, 'unavailable') || delayMs > LONGEST_DELAY_MS) return;
    setTimeout(() => void discardStaged(store, transaction, 2 * delayMs), delayMs).unref();
  }
}
