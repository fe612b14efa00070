import { type Client, type ClientOptions, connect } from './client';
import { type Launched, launchThetis } from './processes';
import { Restartable } from './restartable';
import { type LoadBody, type LoadReply, streamLoad } from './stream-load';

export type Service = 'gateway' | 'catalog-svc' | 'load-svc' | 'stats-svc' | 'scan-workers';

export interface NodeOptions {
  /** `THETIS_*` variables, over those that join the cluster. One that is undefined is left out. */
  readonly env?: Record<string, string | undefined>;
  /** Flags for `thetis start SERVICE`. */
  readonly args?: readonly string[];
  /** Flags for Node itself. */
  readonly nodeArgs?: readonly string[];
}

interface Place {
  readonly dataDir: string;
  readonly rpcPort: number;
  readonly httpPort: number;
  readonly mysqlPort: number;
}

const HEALTH_TIMEOUT_MS = 5000;

/** One `thetis start SERVICE`. */
export class ClusterNode extends Restartable {
  readonly dataDir: string;
  readonly rpcPort: number;
  readonly httpPort: number;
  /** Only a gateway listens on it. */
  readonly mysqlPort: number;

  constructor(
    name: string,
    readonly service: Service,
    place: Place,
    private options: NodeOptions,
  ) {
    super(name);
    this.dataDir = place.dataDir;
    this.rpcPort = place.rpcPort;
    this.httpPort = place.httpPort;
    this.mysqlPort = place.mysqlPort;
  }

  /** For its next start. */
  configure(changes: NodeOptions): this {
    this.options = { ...this.options, ...changes, env: { ...this.options.env, ...changes.env } };
    return this;
  }

  protected launch(): Launched {
    const { env, args = [], nodeArgs } = this.options;
    const place = {
      THETIS_DATA_DIR: this.dataDir,
      THETIS_HOST: '127.0.0.1',
      THETIS_RPC_PORT: String(this.rpcPort),
      THETIS_HTTP_PORT: String(this.httpPort),
      THETIS_MYSQL_PORT: String(this.mysqlPort),
    };
    return launchThetis({
      args: ['start', this.service, ...args],
      env: { ...place, ...env },
      nodeArgs,
      dataDir: this.dataDir,
    });
  }

  async isReady(): Promise<boolean> {
    try {
      const signal = AbortSignal.timeout(HEALTH_TIMEOUT_MS);
      const response = await fetch(`http://127.0.0.1:${this.httpPort}/api/health`, { signal });
      await response.arrayBuffer();
      return response.ok;
    } catch {
      return false;
    }
  }

  connect(options?: ClientOptions): Promise<Client> {
    return connect(this.mysqlPort, options);
  }

  streamLoad(database: string, table: string, body: LoadBody, headers?: Record<string, string>): Promise<LoadReply> {
    return streamLoad(this.httpPort, database, table, body, headers);
  }
}
