import { GATEWAY_SERVICE, SETTINGS_SERVICE } from '@thetis/contracts';
import { ThetisError, unknownName } from '@thetis/errors';
import { checkSetting } from '@thetis/service-kit';
import type { SetConfigStatement } from '@thetis/sql-parser';
import { DORIS_NAMES, MASTER_ONLY, TUNING_KEYS } from '../nodes/config-keys';
import { askEach, otherGateways, readDirectory } from '../nodes/peers';
import type { StatementContext } from './context';
import { DONE, type Result } from './result';

type Changes = Record<'master' | 'settings' | 'tuning', Record<string, string>>;

function checkChanges({ values }: SetConfigStatement, settingKeys: readonly string[]): Changes {
  const changes: Changes = { master: {}, settings: {}, tuning: {} };
  for (const [written, value] of Object.entries(values)) {
    const spelling = written.toLowerCase().replace(/^experimental_/, '');
    const key = DORIS_NAMES.get(spelling) ?? spelling;
    const tuning = TUNING_KEYS.get(key);
    if (tuning) {
      changes.tuning[key] = tuning.parse(value, key);
    } else if (settingKeys.includes(key)) {
      checkSetting(key, value, written);
      changes[MASTER_ONLY.has(key) ? 'master' : 'settings'][key] = value;
    } else {
      const known = [...settingKeys, ...DORIS_NAMES.keys(), ...TUNING_KEYS.keys()];
      throw unknownName('unsupported', `Config '${written}' is not supported`, spelling, known);
    }
  }
  return changes;
}

const isEmpty = (values: object): boolean => Object.keys(values).length === 0;

/** Nothing is changed until every value has been checked. As in Doris, a change lasts until its process ends. */
export async function setConfig(statement: SetConfigStatement, context: StatementContext): Promise<Result> {
  const { cluster, session } = context;
  const { self, nodes } = await readDirectory(context);
  const known = await cluster.client(SETTINGS_SERVICE, self).listSettings({}, context.call);
  const { master, settings, tuning } = checkChanges(
    statement,
    known.map(({ key }) => key),
  );

  if (!isEmpty(master)) {
    const mix = nodes.filter(({ role }) => role === 'mix');
    const { answers, silent } = await askEach(mix, context, (node, call) =>
      cluster.client(SETTINGS_SERVICE, node).changeSettings({ values: master }, call),
    );
    if (answers.length === 0) {
      const why = silent[0] ?? 'None has registered';
      throw new ThetisError('unavailable', `Only the mix worker can set ${Object.keys(master).join(' and ')}. ${why}`);
    }
  }
  if (isEmpty(settings) && isEmpty(tuning)) return DONE;

  const others = statement.all ? otherGateways({ self, nodes }) : [];
  const { silent } = await askEach([self, ...others], context, async (node, call) => {
    if (!isEmpty(settings)) await cluster.client(SETTINGS_SERVICE, node).changeSettings({ values: settings }, call);
    await cluster.client(GATEWAY_SERVICE, node).changeTuning({ values: tuning }, call);
  });
  for (const why of silent) session.warn(`${why}, so it may lack the change`, 'unavailable');
  return DONE;
}
