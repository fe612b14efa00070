import { ThetisError } from '@thetis/errors';

export const cannotBind = (reason: string): ThetisError =>
  new ThetisError('unsupported', `This Hive view is not supported: ${reason}`);

export const mayDiffer = (what: string): ThetisError => cannotBind(`${what} may mean something else in Hive`);
