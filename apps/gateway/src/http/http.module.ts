import { Module } from '@nestjs/common';
import { HealthController } from './health.controller';
import { HttpListener } from './http-listener';
import { StreamLoadRoute } from './stream-load.route';

@Module({ controllers: [HealthController], providers: [HttpListener, StreamLoadRoute] })
export class HttpModule {}
