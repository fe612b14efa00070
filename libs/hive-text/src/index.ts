export * from './text-format';
export * from './transcode-text';
