import type { Column, Expr, Relation } from '@thetis/query-tree';
import { bindCall } from '@thetis/sql-functions';
import { type Environment, newColumn } from '../environment';
import { oneRow } from './lateral-view';

/** Gathers the `unnest()` calls of a select list, whose arrays are read side by side. */
export class UnnestedItems {
  private readonly items: { readonly array: Expr; readonly column: Column }[] = [];

  constructor(private readonly environment: Environment) {}

  get isEmpty(): boolean {
    return this.items.length === 0;
  }

  readonly add = (value: Expr): Column => {
    const { kind } = value.type;
    const array = this.call(kind === 'map' || kind === 'bitmap' ? `explode_${kind}` : 'explode', [value]);
    const column = newColumn(this.environment, 'unnest', array.type.kind === 'array' ? array.type.element : array.type);
    this.items.push({ array, column });
    return column;
  };

  /** The block's input, with a row for each element. */
  over(input: Relation | undefined): Relation | undefined {
    if (this.isEmpty) return input;
    const arrays = this.items.map(({ array }) => array);
    return {
      kind: 'lateral-view',
      input: input ?? oneRow(this.environment),
      source: this.call('explode', arrays),
      gives: arrays.length > 1 ? 'fields' : 'elements',
      outer: false,
      columns: this.items.map(({ column }) => column),
    };
  }

  private call(name: string, args: readonly Expr[]): Expr {
    return bindCall(name, args, this.environment.statement.context.session);
  }
}
