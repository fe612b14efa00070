import { Controller, Get, HttpException, HttpStatus, Inject } from '@nestjs/common';
import { CLUSTER, type Cluster } from '../cluster';
import type { Lifecycle } from '../lifecycle';
import { LIFECYCLE } from '../service-kit.module';

/** The envelope of Doris's REST replies. */
interface HealthReply {
  readonly msg: string;
  readonly code: number;
  readonly data: { readonly online_backend_num: number; readonly total_backend_num: number };
  readonly count: number;
}

@Controller('api/health')
export class HealthController {
  constructor(
    @Inject(LIFECYCLE) private readonly lifecycle: Lifecycle,
    @Inject(CLUSTER) private readonly cluster: Cluster,
  ) {}

  @Get()
  async health(): Promise<HealthReply> {
    const problems = await this.lifecycle.problems();
    if (problems.length > 0) {
      const status = HttpStatus.SERVICE_UNAVAILABLE;
      throw new HttpException({ msg: problems.join('; '), code: status, data: null, count: 0 }, status);
    }
    const workers = this.cluster.nodes().filter(({ services }) => services.includes('scan-workers'));
    const data = { online_backend_num: workers.filter(({ alive }) => alive).length, total_backend_num: workers.length };
    return { msg: 'success', code: 0, data, count: 0 };
  }
}
