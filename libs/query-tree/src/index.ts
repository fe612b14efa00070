export * from './expression';
export * from './relation';
export * from './builders';
export * from './expression-walk';
export * from './relation-walk';
export * from './scan-rows';
