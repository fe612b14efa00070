import { type ConnectionInfo, GATEWAY_SERVICE, type NodeInfo } from '@thetis/contracts';
import { formatInstant } from '@thetis/types';
import { answersOrWarn, askEach, otherGateways, readDirectory } from '../../nodes/peers';
import type { StatementContext } from '../context';
import { bigint, type Fields, int, listingOf, text } from '../fields';
import type { Listing, Subject } from './listing';

const BRIEF_TEXT_LENGTH = 100;
/** A statement may have 64 MiB, and a gateway a thousand of them. */
const FULL_TEXT_LENGTH = 65_536;

interface Process extends ConnectionInfo {
  readonly gateway: NodeInfo;
}

function fieldsFor({ session, variables }: StatementContext): Fields<Process> {
  return {
    CurrentConnected: text(({ id }) => (id === session.client.id ? 'Yes' : 'No')),
    Id: bigint(({ id }) => id),
    User: text(({ user }) => user),
    Host: text(({ address }) => address),
    LoginTime: text(({ loginTime }) => formatInstant(loginTime, variables.text('time_zone'))),
    Catalog: text(({ catalog }) => catalog),
    Db: text(({ database }) => database),
    Command: text(({ activity }) => activity?.command ?? 'Sleep'),
    Time: int(({ seconds }) => seconds),
    State: text(({ activity }) => (activity?.cancelling ? 'Cancelling' : 'OK')),
    QueryId: text(({ activity }) => activity?.queryId),
    Info: text(({ activity }) => activity?.text),
    FE: text(({ gateway }) => gateway.host),
    CloudCluster: text(),
  };
}

export async function showProcesslist({ full }: Subject<'processlist'>, context: StatementContext): Promise<Listing> {
  const { cluster, variables } = context;
  const { self, nodes } = await readDirectory(context);
  const ofAll = variables.flag('fetch_all_fe_for_system_table') && variables.flag('show_all_fe_connection');
  const others = ofAll ? otherGateways({ self, nodes }) : [];
  const textLength = full ? FULL_TEXT_LENGTH : BRIEF_TEXT_LENGTH;
  const asked = await askEach([self, ...others], context, (node, call) =>
    cluster.client(GATEWAY_SERVICE, node).listConnections({ textLength }, call),
  );
  const processes = answersOrWarn(asked, context).flatMap(({ node, reply }) =>
    reply.map((connection) => ({ ...connection, gateway: node })),
  );
  return listingOf(fieldsFor(context), processes);
}
