import { Module } from '@nestjs/common';
import { StreamLoadRoute } from './stream-load.route';

@Module({ providers: [StreamLoadRoute] })
export class HttpModule {}
