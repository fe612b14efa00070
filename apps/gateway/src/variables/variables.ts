import { ThetisError } from '@thetis/errors';
import { type Expr, type Literal, operandsOf } from '@thetis/query-tree';
import { BIGINT, BOOLEAN, NULL_TYPE, type Properties, varchar } from '@thetis/types';
import { definitionOf, isVariableName, type VariableName } from './system-variables';

const MAX_USER_VARIABLES = 10_000;
const MAX_USER_VARIABLE_CHARACTERS = 64 * 1024 * 1024;

function lengthOf(constant: Expr): number {
  if (constant.kind === 'literal') return constant.value?.length ?? 0;
  return operandsOf(constant).reduce((total, operand) => total + lengthOf(operand), 0);
}

/** The values of system and user variables. It never changes, so a statement that fails leaves no trace in it. */
export class Variables {
  private constructor(
    private readonly system: ReadonlyMap<VariableName, string>,
    private readonly user: ReadonlyMap<string, Expr>,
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
  userValue(name: string): Expr {
    return this.user.get(name.toLowerCase()) ?? { kind: 'literal', type: NULL_TYPE, value: null };
  }

  with(name: VariableName, value: string | null): Variables {
    const { scope, parse } = definitionOf(name);
    if (scope === 'server') throw new ThetisError('invalid-argument', `Variable '${name}' is read-only`);
    return new Variables(new Map(this.system).set(name, parse(value, name)), this.user);
  }

  /** With the present values of read-only variables. */
  reporting(values: Readonly<Partial<Record<VariableName, number>>>): Variables {
    const system = new Map(this.system);
    for (const [name, value] of Object.entries(values)) if (isVariableName(name)) system.set(name, String(value));
    return new Variables(system, this.user);
  }

  /** `value` is a constant. */
  withUser(name: string, value: Expr): Variables {
    const user = new Map(this.user).set(name.toLowerCase(), value);
    let characters = 0;
    for (const [key, constant] of user) characters += key.length + lengthOf(constant);
    if (user.size > MAX_USER_VARIABLES || characters > MAX_USER_VARIABLE_CHARACTERS) {
      throw new ThetisError(
        'limit-exceeded',
        `A session may hold ${MAX_USER_VARIABLES} user variables, of ${MAX_USER_VARIABLE_CHARACTERS} characters in all`,
      );
    }
    return new Variables(this.system, user);
  }
}
