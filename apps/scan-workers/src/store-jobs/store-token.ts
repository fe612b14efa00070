export const STORE = Symbol('Store');
