/** The size in UTF-8 of one SQL text, with all the statements in it. */
export const MAX_STATEMENT_BYTES = 64 * 1024 * 1024;

/** Tokens in one statement, less commas and closing parentheses. It bounds the memory that the tree takes. */
export const MAX_STATEMENT_TERMS = 12_000_000;

/** Expressions, queries, joins and types inside one another. It bounds the parser's own recursion. */
export const MAX_NESTING = 200;

/** Nodes from the root to a leaf. `1 + 1 + …` and joins grow tall without nesting, and later passes recurse over them. */
export const MAX_TREE_HEIGHT = 500;
