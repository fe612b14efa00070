import { Module } from '@nestjs/common';
import { HealthController } from './health.controller';
import { HttpListener } from './http-listener';
import { LoadRedirect } from './load-redirect';

/** The --http-port that every process has. */
@Module({ controllers: [HealthController], providers: [HttpListener, LoadRedirect] })
export class HttpPortModule {}
