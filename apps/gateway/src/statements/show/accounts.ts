import { ThetisError } from '@thetis/errors';
import type { StatementContext } from '../context';
import { listingOf, text } from '../fields';
import { textColumns } from '../result';
import type { Listing, Shows, Subject } from './listing';

const ANY_HOST = '%';

/** Doris's privileges, and where each can be granted. */
const PRIVILEGES = [
  ['Node_priv', 'GLOBAL', 'Add and remove nodes'],
  ['Admin_priv', 'GLOBAL', 'Everything but changing nodes'],
  ['Grant_priv', 'GLOBAL,CATALOG,DATABASE,TABLE,RESOURCE,WORKLOAD GROUP', 'Give privileges to others'],
  ['Select_priv', 'GLOBAL,CATALOG,DATABASE,TABLE', 'Read rows'],
  ['Load_priv', 'GLOBAL,CATALOG,DATABASE,TABLE', 'Load, change and delete rows'],
  ['Alter_priv', 'GLOBAL,CATALOG,DATABASE,TABLE', 'Change definitions'],
  ['Create_priv', 'GLOBAL,CATALOG,DATABASE,TABLE', 'Create catalogs, databases, tables and views'],
  ['Drop_priv', 'GLOBAL,CATALOG,DATABASE,TABLE', 'Drop catalogs, databases, tables and views'],
  ['Usage_priv', 'RESOURCE,WORKLOAD GROUP', 'Use a resource or a workload group'],
  ['Show_view_priv', 'GLOBAL,CATALOG,DATABASE,TABLE', "See a view's query"],
];

const NARROWER_GRANTS = `CatalogPrivs DatabasePrivs TablePrivs ColPrivs ResourcePrivs CloudClusterPrivs CloudStagePrivs
  StorageVaultPrivs WorkloadGroupPrivs ComputeGroupPrivs`.split(/\s+/);

const identityOf = (user: string): string => `'${user}'@'${ANY_HOST}'`;

/** The one account may do everything. */
async function showGrants({ user: named }: Subject<'grants'>, context: StatementContext): Promise<Listing> {
  const { name: user, host = ANY_HOST } = named ?? { name: context.session.user };
  const account = host === ANY_HOST ? await context.catalogs.findAccount({ user }, context.call) : undefined;
  if (!account) throw new ThetisError('invalid-argument', `There is no account '${user}'@'${host}'`);
  const fields = {
    UserIdentity: text(() => identityOf(user)),
    Comment: text(() => 'ROOT'),
    Password: text(() => (account.passwordHash === '' ? 'No' : 'Yes')),
    Roles: text(() => 'operator'),
    GlobalPrivs: text(() => 'Node_priv,Admin_priv'),
    ...Object.fromEntries(NARROWER_GRANTS.map((name) => [name, text()])),
  };
  return listingOf(fields, [account]);
}

/** The same, under MySQL's names for privileges. */
export function userPrivileges({ session }: StatementContext): Listing {
  const names = ['SELECT', 'INSERT', 'UPDATE', 'DELETE', 'ALTER', 'CREATE', 'DROP', 'SHOW VIEW'];
  return {
    columns: textColumns('Grantee', 'Catalog', 'Privilege', 'Grantable'),
    rows: names.map((name) => [identityOf(session.user), 'def', name, 'NO']),
  };
}

export const ACCOUNT_SHOWS = {
  grants: { list: showGrants },
  privileges: {
    list: () => ({ columns: textColumns('Privilege', 'Context', 'Comment'), rows: PRIVILEGES }),
    likeIgnoresCase: true,
  },
} satisfies Partial<Shows>;
