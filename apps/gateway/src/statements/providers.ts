import type { Provider } from '@nestjs/common';
import { TaskHandlers } from './jobs/task-handlers';
import { Services } from './services';
import { StatementRunner } from './statement-runner';

/** What runs statements, for a client or in the background. */
export const STATEMENT_PROVIDERS: readonly Provider[] = [Services, StatementRunner, TaskHandlers];
