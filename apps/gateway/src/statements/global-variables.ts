import { Variables } from '../variables/variables';
import type { StatementContext } from './context';

export async function globalVariables({ catalogs, call }: StatementContext): Promise<Variables> {
  return Variables.from(await catalogs.getGlobalVariables({}, call));
}
