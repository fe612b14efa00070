import { describe } from 'vitest';
import { faultCases } from './fault-cases';
import type { Backend } from './installation';
import { scheduleCases } from './schedule-cases';
import { taskCases } from './task-cases';

/** What the job library promises, whatever its database and its dispatcher. */
export function jobSuite(backend: Backend) {
  describe('tasks', () => taskCases(backend));
  describe('schedules', () => scheduleCases(backend));
  describe('faults', () => faultCases(backend));
}
