import { Inject, Injectable } from '@nestjs/common';
import type { ConnectionInfo, GatewayService, KillRequest } from '@thetis/contracts';
import type { Properties } from '@thetis/types';
import { SessionRegistry } from '../sessions/session-registry';

@Injectable()
export class GatewayHandler implements GatewayService {
  private tuning: Properties = {};

  constructor(@Inject(SessionRegistry) private readonly sessions: SessionRegistry) {}

  listConnections({ textLength }: { textLength: number }): Promise<ConnectionInfo[]> {
    return Promise.resolve(this.sessions.describe(textLength));
  }

  kill(request: KillRequest): Promise<boolean> {
    return Promise.resolve(this.sessions.kill(request));
  }

  getTuning(): Promise<Properties> {
    return Promise.resolve(this.tuning);
  }

  changeTuning({ values }: { values: Properties }): Promise<void> {
    this.tuning = { ...this.tuning, ...values };
    return Promise.resolve();
  }
}
