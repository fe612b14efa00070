export type { OrcField, OrcFile, OrcSource, OrcStripe, OrcSummary } from './orc-file';
export { withCalendar } from './tail/calendar';
export * from './tail/describe';
export * from './tail/statistics';
export * from './transcode';
