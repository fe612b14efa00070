import { unsupported } from '@thetis/errors';
import { functionKind } from '@thetis/sql-functions';

/** Doris makes further functions of any aggregate by a suffix. For an unknown name of that form, says what is lacking. */
export function refuseCombinator(name: string): void {
  const [, aggregate = '', suffix] = /^(\w+)_(state|merge|union|foreach)$/.exec(name) ?? [];
  if (functionKind(aggregate) !== 'aggregate') return;
  throw unsupported(
    suffix === 'foreach' ? `The _foreach form of ${aggregate}` : `The type AGG_STATE, which ${name} needs,`,
  );
}
