export * from './spark/options';
export * from './text-format';
export * from './transcode-text';
