import { ThetisError } from '@thetis/errors';
import type { Literal } from '@thetis/query-tree';
import { BIGINT, BOOLEAN, NULL_TYPE, type Properties, varchar } from '@thetis/types';
import { definitionOf, isVariableName, type VariableName } from './system-variables';

const MAX_USER_VARIABLES = 10_000;
const MAX_USER_VARIABLE_CHARACTERS = 64 * 1024 * 1024;

/** The values of system and user variables. It never changes, so a statement that fails leaves no trace in it. */
export class Variables {
  private constructor(
    private readonly system: ReadonlyMap<VariableName, string>,
    private readonly user: ReadonlyMap<string, Literal>,
  ) {}

  static from(globals: Properties): Variables {
    const system = new Map<VariableName, string>();
    for (const [name, value] of Object.entries(globals)) if (isVariableName(name)) system.set(name, value);
    return new Variables(system, new Map());
  }

  text(name: VariableName): string {
    return this.system.get(name) ?? definitionOf(name).default;
  }

  number(name: VariableName): number {
    return Number(this.text(name));
  }

  flag(name: VariableName): boolean {
    return this.text(name) === 'true';
  }

  /** The value of `@@name`. */
  literal(name: VariableName): Literal {
    const { type } = definitionOf(name);
    if (type === 'boolean') return { kind: 'literal', type: BOOLEAN, value: this.flag(name) ? '1' : '0' };
    return { kind: 'literal', type: type === 'integer' ? BIGINT : varchar(), value: this.text(name) };
  }

  /** The value of `@name`. */
  userLiteral(name: string): Literal {
    return this.user.get(name.toLowerCase()) ?? { kind: 'literal', type: NULL_TYPE, value: null };
  }

  with(name: VariableName, value: string | null): Variables {
    const { scope, parse } = definitionOf(name);
    if (scope === 'server') throw new ThetisError('invalid-argument', `Variable '${name}' is read-only`);
    return new Variables(new Map(this.system).set(name, parse(value, name)), this.user);
  }

  withUser(name: string, value: Literal): Variables {
    const user = new Map(this.user).set(name.toLowerCase(), value);
    let characters = 0;
    for (const [key, literal] of user) characters += key.length + (literal.value?.length ?? 0);
    if (user.size > MAX_USER_VARIABLES || characters > MAX_USER_VARIABLE_CHARACTERS) {
      throw new ThetisError(
        'limit-exceeded',
        `A session may hold ${MAX_USER_VARIABLES} user variables, of ${MAX_USER_VARIABLE_CHARACTERS} characters in all`,
      );
    }
    return new Variables(this.system, user);
  }
}
