import { ThetisError } from '@thetis/errors';

export const unknownDatabase = (name: string): ThetisError =>
  new ThetisError('unknown-database', `Unknown database '${name}'`);

export const databaseExists = (name: string): ThetisError =>
  new ThetisError('database-exists', `Database '${name}' already exists`);

export const databaseNotEmpty = (name: string): ThetisError =>
  new ThetisError('invalid-argument', `Database '${name}' is not empty`);

export const unknownTable = (database: string, name: string): ThetisError =>
  new ThetisError('unknown-table', `Unknown table '${database}.${name}'`);

export const tableExists = (database: string, name: string): ThetisError =>
  new ThetisError('table-exists', `Table '${database}.${name}' already exists`);
