import { Module } from '@nestjs/common';
import { HttpModule } from './http/http.module';
import { MysqlListener } from './mysql/mysql-listener';
import { SessionRegistry } from './sessions/session-registry';
import { STATEMENT_PROVIDERS } from './statements/providers';

@Module({ imports: [HttpModule], providers: [SessionRegistry, ...STATEMENT_PROVIDERS, MysqlListener] })
export class GatewayModule {}
