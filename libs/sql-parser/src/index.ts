export type * from './syntax/name';
export type * from './syntax/type';
export type * from './syntax/expression';
export type * from './syntax/query';
export type * from './syntax/create-table';
export type * from './syntax/show';
export type * from './syntax/statement';
export * from './position';
// parseStatement(sql): Statement; parseStatements(sql): Generator<{ statement, text, offset }>; parseExpression(sql): ExprNode
export * from './parse';
export { MAX_NESTING, MAX_STATEMENT_BYTES, MAX_TREE_HEIGHT } from './limits';
