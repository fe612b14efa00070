import { Module } from '@nestjs/common';
import { Analyzer } from './analyzer';

@Module({ providers: [Analyzer] })
export class StatsModule {}
