import { isIPv6 } from 'node:net';
import { Module, type NestApplicationOptions } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { CatalogModule } from '@thetis/catalog-svc';
import { SERVICE_NAMES } from '@thetis/contracts';
import { GatewayModule } from '@thetis/gateway';
import { LoadModule } from '@thetis/load-svc';
import { ScanWorkersModule } from '@thetis/scan-workers';
import {
  claimDataDirectory,
  createLogger,
  Lifecycle,
  ServiceKitModule,
  type Settings,
} from '@thetis/service-kit';
import { StatsModule } from '@thetis/stats-svc';

@Module({ imports: [CatalogModule, ScanWorkersModule, LoadModule, StatsModule, GatewayModule] })
class AllServicesModule {}

/** Left to itself, Nest reports a failed start with a stack trace and a core dump. */
// eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- Nest does not export the class
const NEST_OPTIONS: NestApplicationOptions = { logger: false, abortOnError: false };

/** Runs every service in this process until a signal ends it, and resolves to the exit code. */
export async function start(settings: Settings): Promise<number> {
  const log = createLogger(settings.logLevel);
  const lifecycle = new Lifecycle(log);
  const signalled = firstSignal(() => lifecycle.cancelWork());
  // One request's stray promise must not end everybody's connections.
  process.on('unhandledRejection', (error) => log.error({ err: error }, 'A failure went unhandled'));

  try {
    lifecycle.onClose(await claimDataDirectory(settings.dataDir));
    const kit = await ServiceKitModule.forProcess({ settings, log, lifecycle, services: SERVICE_NAMES });
    const app = await NestFactory.create(
      { module: AllServicesModule, imports: [kit] },
      new FastifyAdapter(),
      NEST_OPTIONS,
    );
    await app.init();
    const ports = await lifecycle.start(settings.host, { mysql: settings.mysqlPort, http: settings.httpPort });
    console.log(readyLine(settings.host, ports.mysql, ports.http));
  } catch (error) {
    log.debug({ err: error }, 'The start failed');
    await lifecycle.stop(0);
    throw error;
  }

  log.info({ signal: await signalled }, 'Shutting down');
  return (await lifecycle.stop(settings.drainTimeoutSeconds * 1000)) ? 0 : 1;
}

/** A terminal and npm each pass on the same Ctrl-C, so only a signal that comes well after the first is a second. */
const ECHO_MS = 1000;

function firstSignal(onAnother: () => void): Promise<NodeJS.Signals> {
  let firstAt: number | undefined;
  return new Promise((resolve) => {
    for (const signal of ['SIGTERM', 'SIGINT'] as const) {
      process.on(signal, () => {
        firstAt ??= performance.now();
        if (performance.now() - firstAt > ECHO_MS) onAnother();
        resolve(signal);
      });
    }
  });
}

function readyLine(listenHost: string, mysqlPort: number, httpPort: number): string {
  const host = ['0.0.0.0', '::'].includes(listenHost) ? '127.0.0.1' : listenHost;
  const url = `http://${isIPv6(host) ? `[${host}]` : host}:${httpPort}`;
  return `Thetis is ready: mysql -h ${host} -P ${mysqlPort} -u root  |  ${url}`;
}
