export const GATEWAY_SERVICE = 'gateway';

/** What one gateway asks of another. */
export type GatewayService = object;
