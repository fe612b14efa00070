import { startThetis as startEmbedded, startThetisAsServices } from '@thetis/launcher';

export { type Client, type Row, type ThetisServer } from '@thetis/launcher';

/** The one place that knows the mode, which the Vitest project sets. */
export const startThetis = process.env.THETIS_TEST_MODE === 'services' ? startThetisAsServices : startEmbedded;
