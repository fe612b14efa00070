export { claimDataDirectory } from './data-directory';
export { writeFileDurably } from './durable-file';
export { Lifecycle, type Listener } from './lifecycle';
export { createLogger, type Logger } from './logger';
export { describeSettings, readSettings } from './read-settings';
export { LIFECYCLE, LOGGER, serve, ServiceKitModule, SETTINGS } from './service-kit.module';
export type { Settings } from './settings';
export { InProcessTransport } from './transport';
export { untilAborted } from './until-aborted';
