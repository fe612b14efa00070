import { createSyncView, dropSyncView } from '../ddl/materialized-view';
import type { Handlers } from '../handler';
import {
  alterAsyncView,
  cancelViewTask,
  createAsyncView,
  dropAsyncView,
  pauseOrResume,
  refreshAsyncView,
} from './async-view';
import { alterView, createView, dropView } from './view';

export const VIEW_HANDLERS = {
  'create-view': { run: createView, writes: 'definitions' },
  'alter-view': { run: alterView, writes: 'definitions' },
  'drop-view': { run: dropView, writes: 'definitions' },
  'create-sync-view': { run: createSyncView, writes: 'rows' },
  'drop-sync-view': { run: dropSyncView, writes: 'definitions' },
  'create-async-view': { run: createAsyncView, writes: 'rows' },
  'refresh-async-view': { run: refreshAsyncView, writes: 'rows' },
  'alter-async-view': { run: alterAsyncView, writes: 'definitions' },
  'pause-async-view': { run: pauseOrResume, writes: 'definitions' },
  'resume-async-view': { run: pauseOrResume, writes: 'definitions' },
  'cancel-view-task': { run: cancelViewTask, writes: 'definitions' },
  'drop-async-view': { run: dropAsyncView, writes: 'definitions' },
} satisfies Partial<Handlers>;
