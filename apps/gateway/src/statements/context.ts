import type { CallContext, CatalogService, LoadService, StoreService, WorkerService } from '@thetis/contracts';
import type { Session } from '../sessions/session';
import type { SessionRegistry } from '../sessions/session-registry';
import type { Variables } from '../variables/variables';

/** Where this gateway is. */
export interface GatewayNode {
  readonly host: string;
  readonly mysqlPort: number;
  readonly httpPort: number;
  readonly dataDir: string;
}

/** All that a statement's handler can reach. */
export interface StatementContext {
  /** The text into which the statement's offsets point. */
  readonly sql: string;
  /** The statement's own part of `sql`. */
  readonly text: string;
  readonly session: Session;
  /** The session's, with the statement's SET_VAR hints over them. */
  readonly variables: Variables;
  readonly call: CallContext;
  readonly node: GatewayNode;
  readonly sessions: SessionRegistry;
  readonly catalogs: CatalogService;
  readonly store: StoreService;
  readonly worker: WorkerService;
  readonly loads: LoadService;
}
