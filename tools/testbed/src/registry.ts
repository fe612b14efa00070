import type { Server } from './server';
import { mariadb } from './servers/mariadb';
import { postgresql } from './servers/postgresql';

export const SERVERS = { postgresql, mariadb } satisfies Record<string, Server>;

export type ServerName = keyof typeof SERVERS;

export const SERVER_NAMES = Object.keys(SERVERS) as ServerName[];
