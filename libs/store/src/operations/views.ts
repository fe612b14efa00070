import type { StoreService } from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';
import type { Core } from '../core';
import { nameLocks } from '../locks';
import type { DatabaseRecord, ViewRecord } from '../objects/records';

export function views(core: Core): Pick<StoreService, 'putView' | 'dropView'> {
  const { objects, queue } = core;

  function viewNamed(database: DatabaseRecord, name: string): ViewRecord {
    const found = objects.member(database, name);
    if (found.kind === 'view') return found;
    throw new ThetisError('invalid-query', `'${name}' is a table, not a view`);
  }

  return {
    async putView({ database: databaseName, name, view, existing }, { signal }) {
      const database = objects.database(databaseName);
      await queue.run(nameLocks(database.id, name), signal, async () => {
        core.current(database);
        const isTaken = objects.findMember(database.id, name) !== undefined;
        if (existing === 'refuse') objects.refuseTakenName(database.id, name);
        if (isTaken && existing === 'keep') return;
        const id = isTaken || existing === 'required' ? viewNamed(database, name).id : await core.ids.next();
        await core.change(signal, (change) => change.put({ kind: 'view', id, databaseId: database.id, name, view }));
      });
    },

    async dropView({ database: databaseName, name, ifExists }, { signal }) {
      const database = objects.database(databaseName);
      await queue.run(nameLocks(database.id, name), signal, async () => {
        core.current(database);
        if (ifExists && !objects.findMember(database.id, name)) return;
        await core.change(signal, (change) => change.remove(viewNamed(database, name)));
      });
    },
  };
}
