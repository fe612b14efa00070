import { ThetisError } from '@thetis/errors';
import type { VariableName } from '../variables/system-variables';
import type { Variables } from '../variables/variables';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface TimeLimit {
  readonly variable: VariableName;
  readonly milliseconds: number;
}

export function queryTimeLimit(variables: Variables): TimeLimit {
  const milliseconds = variables.number('query_timeout') * 1000;
  const shorter = variables.number('max_execution_time');
  return shorter > 0 && shorter < milliseconds
    ? { variable: 'max_execution_time', milliseconds: shorter }
    : { variable: 'query_timeout', milliseconds };
}

export function writeTimeLimit(variables: Variables): TimeLimit {
  return { variable: 'insert_timeout', milliseconds: variables.number('insert_timeout') * 1000 };
}

export function startTimer({ variable, milliseconds }: TimeLimit, controller: AbortController): NodeJS.Timeout {
  const message = `Timeout: the statement ran longer than ${variable}, which is ${milliseconds / 1000} s`;
  return setTimeout(
    () => controller.abort(new ThetisError('timeout', message)),
    Math.min(milliseconds, LONGEST_TIMER_MS),
  );
}
