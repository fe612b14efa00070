import { Module } from '@nestjs/common';
import { LOAD_SERVICE } from '@thetis/contracts';
import { serve } from '@thetis/service-kit';
import { StreamLoader } from './stream-load/stream-loader';

@Module({ providers: [StreamLoader, serve(LOAD_SERVICE, StreamLoader)] })
export class LoadModule {}
