import type { StoreService } from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';
import type { Core } from '../core';
import { databaseLocks } from '../locks';
import type { Objects } from '../objects/objects';
import { discard } from './discard';

export function refuseTakenDatabase(objects: Objects, name: string): void {
  if (objects.findDatabase(name))
    throw new ThetisError('database-exists', `Can't create database '${name}'; database exists`);
}

export function databases(
  core: Core,
): Pick<StoreService, 'listDatabases' | 'createDatabase' | 'alterDatabase' | 'dropDatabase'> {
  const { objects, queue } = core;
  return {
    listDatabases: async () => objects.databases().map(({ id, name, properties }) => ({ id, name, properties })),

    createDatabase: ({ name, properties, ifNotExists }, { signal }) =>
      queue.run(databaseLocks([], name), signal, async () => {
        if (ifNotExists && objects.findDatabase(name)) return;
        refuseTakenDatabase(objects, name);
        const id = await core.ids.next();
        await core.change(signal, (change) => change.put({ kind: 'database', id, name, properties }));
      }),

    async alterDatabase({ name, to }, { signal }) {
      const seen = objects.database(name);
      await queue.run(databaseLocks([seen.id], name, to.name ?? name), signal, async () => {
        const database = core.current(seen);
        if (to.name !== undefined) refuseTakenDatabase(objects, to.name);
        const changed = { ...database, name: to.name ?? name, properties: to.properties ?? database.properties };
        await core.change(signal, (change) => change.put(changed));
      });
    },

    async dropDatabase({ name, ifExists, force }, { signal }) {
      if (ifExists && !objects.findDatabase(name)) return;
      const seen = objects.database(name);
      await queue.run(databaseLocks([seen.id], name), signal, () =>
        core.change(signal, (change) => discard(change, objects, core.current(seen), force)),
      );
    },
  };
}
