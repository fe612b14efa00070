import { randomUUID } from 'node:crypto';
import { HttpStatus, Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyAdapter } from '@nestjs/platform-fastify';
import { CATALOG_SERVICE, type CatalogService, LOAD_SERVICE, type LoadService } from '@thetis/contracts';
import { hasCode, messageOf } from '@thetis/errors';
import { LIFECYCLE, type Lifecycle, LOGGER, type Logger } from '@thetis/service-kit';
import { Variables } from '../variables/variables';
import { authenticate } from './basic-auth';
import { Upload } from './upload';

interface Target {
  readonly database: string;
  readonly table: string;
}

/** Not a controller, because Fastify would first parse the body by its content type, or refuse that type. */
@Injectable()
export class StreamLoadRoute implements OnModuleInit {
  constructor(
    @Inject(HttpAdapterHost) private readonly host: HttpAdapterHost<FastifyAdapter>,
    @Inject(CATALOG_SERVICE) private readonly catalogs: CatalogService,
    @Inject(LOAD_SERVICE) private readonly loads: LoadService,
    @Inject(LIFECYCLE) private readonly lifecycle: Lifecycle,
    @Inject(LOGGER) private readonly log: Logger,
  ) {}

  onModuleInit(): void {
    this.host.httpAdapter.getInstance().all<{ Params: Target }>(
      '/api/:database/:table/_stream_load',
      {
        onRequest: async (request, reply) => {
          const upload = new Upload(request.raw, reply.hijack().raw);
          if (request.method === 'PUT') return this.load(request.params, request.headers.authorization, upload);
          const refusal = failure(`Stream Load takes PUT (curl -T or -X PUT), not ${request.method}`);
          return upload.answer(HttpStatus.METHOD_NOT_ALLOWED, refusal, { allow: 'PUT' });
        },
      },
      // The hook has taken the request over by now.
      () => undefined,
    );
  }

  private async load({ database, table }: Target, authorization: string | undefined, upload: Upload): Promise<void> {
    const context = { queryId: randomUUID(), signal: upload.controller.signal };
    try {
      await this.lifecycle.run(upload.controller, async () => {
        await authenticate(authorization, this.catalogs, context);
        const timeZone = Variables.from(await this.catalogs.getGlobalVariables({}, context)).text('time_zone');
        const request = { database, table, timeZone, headers: upload.headers };
        const reply = await this.loads.streamLoad(request, upload.body(), context);
        await upload.answer(HttpStatus.OK, reply);
      });
    } catch (error) {
      const refusal = failure(messageOf(error));
      if (hasCode(error, 'access-denied')) {
        return upload.answer(HttpStatus.UNAUTHORIZED, refusal, { 'www-authenticate': 'Basic realm="Thetis"' });
      }
      if (hasCode(error, 'unavailable', 'cancelled')) return upload.answer(HttpStatus.SERVICE_UNAVAILABLE, refusal);
      this.log.error({ err: error, queryId: context.queryId }, 'A stream load failed unexpectedly');
      return upload.answer(HttpStatus.INTERNAL_SERVER_ERROR, refusal);
    }
  }
}

function failure(message: string): object {
  return { Status: 'Fail', Message: message };
}
