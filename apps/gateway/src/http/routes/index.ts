import type { Route } from '../route';
import { ERROR_LOG_ROUTE } from './error-log';
import { FILE_CACHE_ROUTE } from './file-cache';
import { LOAD_STATE_ROUTES } from './load-state';
import { MULTI_LOAD_ROUTES } from './multi-load';
import { NODE_ROUTES } from './nodes';
import { QUERY_ROUTE } from './query';
import { SCHEMA_ROUTES } from './schema';
import { STREAM_LOAD_ROUTES } from './stream-load';
import { TWO_PHASE_ROUTE } from './two-phase';

export const ROUTES: readonly Route[] = [
  ...STREAM_LOAD_ROUTES,
  TWO_PHASE_ROUTE,
  ERROR_LOG_ROUTE,
  ...LOAD_STATE_ROUTES,
  ...MULTI_LOAD_ROUTES,
  ...SCHEMA_ROUTES,
  ...NODE_ROUTES,
  FILE_CACHE_ROUTE,
  QUERY_ROUTE,
];
