import { Module } from '@nestjs/common';
import { HttpModule } from './http/http.module';
import { MysqlListener } from './mysql/mysql-listener';
import { SessionRegistry } from './sessions/session-registry';
import { StatementRunner } from './statements/statement-runner';

@Module({ imports: [HttpModule], providers: [SessionRegistry, StatementRunner, MysqlListener] })
export class GatewayModule {}
