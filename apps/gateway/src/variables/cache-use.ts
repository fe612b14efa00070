import type { Variables } from './variables';

/** What a plan, or a call of a file function, says of the file cache. */
export function cacheUse(variables: Variables): { readonly bypassesCache?: true } {
  return variables.flag('enable_file_cache') && !variables.flag('disable_file_cache') ? {} : { bypassesCache: true };
}
