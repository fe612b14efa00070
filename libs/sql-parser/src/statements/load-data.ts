import type { Phrases, Rule } from '../cursor';
import type { LoadDataStatement } from '../syntax/load-data';

export const LOAD_DATA_STATEMENTS: Phrases<Rule<LoadDataStatement>> = {};
