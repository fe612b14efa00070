import { damagedLog } from './actions';

const WITH_SCHEME = /^[a-z][a-z\d+.-]*:\//i;
const ORIGIN = /^[a-z][a-z\d+.-]*:(\/\/[^/]*)?/i;

/** Where a path of the log leads. It is a URI, escaped once, and may be relative to a folder. */
export function resolvePath(folder: string, uri: string): string {
  let path: string;
  try {
    path = decodeURIComponent(uri);
  } catch {
    throw damagedLog(folder, `the path '${uri.slice(0, 200)}' is no URI`);
  }
  if (WITH_SCHEME.test(uri)) return path;
  return uri.startsWith('/') ? (ORIGIN.exec(folder)?.[0] ?? '') + path : `${folder}/${path.replace(/^\.\//, '')}`;
}
