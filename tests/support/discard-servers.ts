import { discardServers } from '@thetis/launcher';
import { afterAll } from 'vitest';

// Registered before a file's own hooks, so it runs after them, and also when they have failed.
afterAll(discardServers);
