import type {
  CallNode,
  ExprNode,
  FrameBoundNode,
  GroupByNode,
  OrderItemNode,
  QueryNode,
  SelectItemNode,
  SelectNode,
  TableAliasNode,
  TableRefNode,
  TypeNode,
  WindowNode,
} from '../src';

// Prints a tree with every grouping made explicit, so that a test can state a tree in one line.

type Part = string | false | undefined;

const words = (...parts: Part[]) => parts.filter(Boolean).join(' ');
const group = (...parts: Part[]) => `(${words(...parts)})`;
const list = (exprs: readonly ExprNode[]) => exprs.map(printExpr).join(', ');
const names = (columns?: readonly string[]) => (columns ? `(${columns.join(', ')})` : '');
const clause = (keyword: string, expr?: ExprNode) => expr && `${keyword} ${printExpr(expr)}`;
const subquery = (query: QueryNode) => `(${printQuery(query)})`;

export function printExpr(node: ExprNode): string {
  const not = 'negated' in node && node.negated && 'not';
  switch (node.kind) {
    case 'null':
    case 'default':
      return node.kind;
    case 'boolean':
      return String(node.value);
    case 'number':
      return node.text;
    case 'string':
      return `'${node.value}'`;
    case 'hex':
      return `x'${node.digits}'`;
    case 'temporal':
      return `${node.type} '${node.value}'`;
    case 'column':
      return node.parts.join('.');
    case 'column-default':
      return `default(${node.parts.join('.')})`;
    case 'user-variable':
      return `@${node.name}`;
    case 'system-variable':
      return `@@${node.scope ? `${node.scope}.` : ''}${node.name}`;
    case 'parameter':
      return `?${node.index}`;
    case 'unary':
      return group(node.operator, printExpr(node.operand));
    case 'not':
      return group('not', printExpr(node.operand));
    case 'binary':
    case 'comparison':
      return group(printExpr(node.left), node.operator, printExpr(node.right));
    case 'logical':
      return group(node.operands.map(printExpr).join(` ${node.operator} `));
    case 'is':
      return group(printExpr(node.operand), 'is', not, node.test);
    case 'between':
      return group(printExpr(node.operand), not, clause('between', node.low), clause('and', node.high));
    case 'in-list':
      return group(printExpr(node.operand), not, `in (${list(node.items)})`);
    case 'in-query':
      return group(printExpr(node.operand), not, 'in query', subquery(node.query));
    case 'quantified':
      return group(printExpr(node.operand), node.operator, node.quantifier, subquery(node.query));
    case 'like':
      return group(printExpr(node.operand), not, clause('like', node.pattern), clause('escape', node.escape));
    case 'regexp':
      return group(printExpr(node.operand), not, clause('regexp', node.pattern));
    case 'case': {
      const branches = node.branches.flatMap(({ when, then }) => [clause('when', when), clause('then', then)]);
      return words('case', node.operand && printExpr(node.operand), ...branches, clause('else', node.otherwise), 'end');
    }
    case 'cast':
      return `cast(${printExpr(node.operand)} as ${printType(node.type)})`;
    case 'exists':
      return `exists ${subquery(node.query)}`;
    case 'subquery':
      return subquery(node.query);
    case 'interval':
      return group('interval', printExpr(node.value), node.unit);
    case 'call':
      return printCall(node);
  }
}

function printType({ name, args, members }: TypeNode): string {
  if (members) return `${name}<${members.map((member) => words(member.name, printType(member.type))).join(', ')}>`;
  return args.length > 0 ? `${name}(${args.join(', ')})` : name;
}

function printCall(node: CallNode): string {
  const name = node.database ? `${node.database}.${node.name}` : node.name;
  const inside = group(node.distinct && 'distinct', node.star && '*', list(node.args), printOrder(node.orderBy));
  return words(name + inside, node.ignoreNulls && 'ignore nulls', node.over && `over ${printWindow(node.over)}`);
}

function printWindow({ partitionBy, orderBy, frame }: WindowNode): string {
  const bound = (node: FrameBoundNode) => words('offset' in node && printExpr(node.offset), node.kind);
  return group(
    partitionBy.length > 0 && `partition by ${list(partitionBy)}`,
    printOrder(orderBy),
    frame && `${frame.unit} ${bound(frame.start)} to ${bound(frame.end)}`,
  );
}

function printOrder(items: readonly OrderItemNode[]): Part {
  const keys = items.map(({ expr, descending, nulls }) =>
    words(printExpr(expr), descending && 'desc', nulls && `nulls ${nulls}`),
  );
  return keys.length > 0 && `order by ${keys.join(', ')}`;
}

export function printQuery(node: QueryNode): string {
  const ctes = node.with?.ctes.map(({ name, columns, query }) => `${name}${names(columns)} as ${subquery(query)}`);
  return words(
    ctes && words('with', node.with?.recursive && 'recursive', ctes.join(', ')),
    printBody(node),
    printOrder(node.orderBy),
    node.limit && `limit ${node.limit.count} offset ${node.limit.offset}`,
  );
}

function printBody(node: QueryNode): string {
  switch (node.kind) {
    case 'select':
      return printSelect(node);
    case 'set-operation':
      return `${words(node.operator, node.all && 'all')}[${node.operands.map(printQuery).join('; ')}]`;
    case 'values':
      return `values ${node.rows.map((row) => `(${list(row)})`).join(', ')}`;
    case 'nested':
      return subquery(node.query);
  }
}

function printSelect(node: SelectNode): string {
  return words(
    'select',
    node.distinct && 'distinct',
    node.items.map(printItem).join(', '),
    node.from && `from ${printTable(node.from)}`,
    clause('where', node.where),
    node.groupBy && `group by ${printGrouping(node.groupBy)}`,
    clause('having', node.having),
    clause('qualify', node.qualify),
  );
}

function printGrouping(node: GroupByNode): string {
  if (node.kind === 'grouping-sets') return `sets ${node.sets.map((set) => `(${list(set)})`).join(', ')}`;
  return node.kind === 'plain' ? list(node.exprs) : `${node.kind}(${list(node.exprs)})`;
}

function printItem(node: SelectItemNode): string {
  if (node.kind === 'expr') return words(printExpr(node.expr), node.alias && `as ${node.alias}`);
  const replaced = node.replace.map(({ expr, column }) => `${printExpr(expr)} as ${column}`);
  return words(
    [...node.qualifier, '*'].join('.'),
    node.except.length > 0 && `except ${names(node.except.map(({ parts }) => parts.join('.')))}`,
    replaced.length > 0 && `replace ${names(replaced)}`,
  );
}

function printTable(node: TableRefNode): string {
  const as = (alias?: TableAliasNode) => alias && `as ${alias.name}${names(alias.columns)}`;
  switch (node.kind) {
    case 'table':
      return words(
        node.name.parts.join('.'),
        node.partitions?.temporary && 'temporary',
        node.partitions && `partition ${names(node.partitions.names)}`,
        as(node.alias),
        node.sample && `sample ${node.sample.size} ${node.sample.unit} seed ${node.sample.seed ?? 'none'}`,
      );
    case 'unnest':
      return words(`unnest(${list(node.args)})`, node.ordinality && 'with ordinality', as(node.alias));
    case 'lateral-view': {
      const { name, args } = node.generator;
      return group(printTable(node.input), 'lateral', node.outer && 'outer', `${name}(${list(args)})`, as(node.alias));
    }
    case 'derived':
      return words(subquery(node.query), as(node.alias));
    case 'table-function':
      return words(node.name + JSON.stringify(node.properties), as(node.alias));
    case 'join':
      return group(
        printTable(node.left),
        node.natural && 'natural',
        node.type,
        node.hint && `[${node.hint}]`,
        printTable(node.right),
        clause('closest', node.closest),
        clause('on', node.on),
        node.using && `using ${names(node.using)}`,
      );
  }
}
