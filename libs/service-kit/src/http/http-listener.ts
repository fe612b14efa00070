import { once } from 'node:events';
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Inject, Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyAdapter } from '@nestjs/platform-fastify';
import type { Lifecycle, Listener } from '../lifecycle';
import { LIFECYCLE } from '../service-kit.module';

@Injectable()
export class HttpListener implements Listener {
  constructor(
    @Inject(HttpAdapterHost) private readonly host: HttpAdapterHost<FastifyAdapter>,
    @Inject(LIFECYCLE) lifecycle: Lifecycle,
  ) {
    lifecycle.addListener('http', this);
  }

  async listen(host: string, port: number): Promise<number> {
    await this.host.httpAdapter.getInstance().ready();
    const { server } = this;
    // `100 Continue` waits until the body is wanted, so a client that is refused never uploads it.
    server.on('checkContinue', (request: IncomingMessage, response: ServerResponse) => {
      request.once('resume', () => response.headersSent || response.writeContinue());
      server.emit('request', request, response);
    });
    await once(server.listen(port, host), 'listening');
    return (server.address() as AddressInfo).port;
  }

  stopAccepting(): void {
    this.server.close();
  }

  close(): void {
    this.server.closeAllConnections();
  }

  private get server(): Server {
    return this.host.httpAdapter.getInstance().server;
  }
}
