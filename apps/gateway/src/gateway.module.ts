import { Module } from '@nestjs/common';
import { HttpModule } from './http/http.module';
import { MysqlListener } from './mysql/mysql-listener';
import { SessionRegistry } from './sessions/session-registry';
import { StatementRunner } from './statements/statement-runner';
import { RefreshScheduler } from './statements/views/scheduler';

@Module({ imports: [HttpModule], providers: [SessionRegistry, StatementRunner, RefreshScheduler, MysqlListener] })
export class GatewayModule {}
