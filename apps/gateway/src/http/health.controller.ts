import { Controller, Get, HttpException, HttpStatus, Inject } from '@nestjs/common';
import { LIFECYCLE, type Lifecycle } from '@thetis/service-kit';

/** The envelope of Doris's REST replies. */
interface HealthReply {
  readonly msg: string;
  readonly code: number;
  readonly data: { readonly online_backend_num: number; readonly total_backend_num: number };
  readonly count: number;
}

@Controller('api/health')
export class HealthController {
  constructor(@Inject(LIFECYCLE) private readonly lifecycle: Lifecycle) {}

  @Get()
  health(): HealthReply {
    const { state } = this.lifecycle;
    if (state !== 'ready') {
      const status = HttpStatus.SERVICE_UNAVAILABLE;
      throw new HttpException({ msg: `The server is ${state}`, code: status, data: null, count: 0 }, status);
    }
    // A process that is ready has its one worker running inside it.
    return { msg: 'success', code: 0, data: { online_backend_num: 1, total_backend_num: 1 }, count: 0 };
  }
}
