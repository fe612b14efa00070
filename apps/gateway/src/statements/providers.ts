import type { Provider } from '@nestjs/common';
import { Services } from './services';
import { StatementRunner } from './statement-runner';
import { RefreshScheduler } from './views/scheduler';

/** What runs statements, for a client or in the background. */
export const STATEMENT_PROVIDERS: readonly Provider[] = [Services, StatementRunner, RefreshScheduler];
