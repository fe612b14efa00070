import { parse } from 'yaml';
import { z } from 'zod';
import { interpolate, type Variables } from './interpolate';

const seconds = z
  .string()
  .regex(/^\d+s$/)
  .transform((text) => Number.parseInt(text, 10));

const published = z
  .string()
  .regex(/^127\.0\.0\.1:\d{1,5}:\d{1,5}$/, 'expected 127.0.0.1:PORT:PORT')
  .transform((text) => ({ outer: Number(text.split(':')[1]), inner: Number(text.split(':')[2]) }));

/** A source is a volume's name or a path in the checkout. A volume without one is its container's alone. */
const mount = z.string().transform((text) => {
  const [first = '', second] = text.split(':');
  return second === undefined ? { source: undefined, target: first } : { source: first, target: second };
});

const dependencies = z.union([
  z.array(z.string()).transform((names) => names.map((name) => ({ name, mustBeHealthy: false }))),
  z
    .record(z.string(), z.strictObject({ condition: z.literal('service_healthy') }))
    .transform((conditions) => Object.keys(conditions).map((name) => ({ name, mustBeHealthy: true }))),
]);

/** Strict, so that the file cannot come to say something that a local run leaves out. */
const service = z.strictObject({
  build: z.literal('.').optional(),
  image: z.string().optional(),
  init: z.boolean().optional(),
  profiles: z.array(z.string()).optional(),
  command: z.array(z.string()).default([]),
  environment: z.record(z.string(), z.string()).default({}),
  expose: z.array(z.number()).default([]),
  ports: z.array(published).default([]),
  volumes: z.array(mount).default([]),
  depends_on: dependencies.default([]),
  deploy: z.strictObject({ replicas: z.coerce.number().int().min(0).max(64) }).default({ replicas: 1 }),
  restart: z.literal('unless-stopped').optional(),
  stop_grace_period: seconds.default(10),
  healthcheck: z.strictObject({
    test: z.tuple([z.literal('CMD'), z.string()], z.string()),
    interval: seconds,
    timeout: seconds,
    start_period: seconds,
  }),
});

export type ComposeService = z.output<typeof service> & { readonly name: string };

/** The services that `docker compose --profile … up` would start. */
export function readServices(text: string, variables: Variables, profiles: readonly string[]): ComposeService[] {
  const file = z
    .object({ services: z.record(z.string(), service) })
    .safeParse(interpolate(parse(text, { merge: true }), variables));
  if (!file.success) throw new Error(`Cannot run the compose file:\n${z.prettifyError(file.error)}`);
  const services = Object.entries(file.data.services).map(([name, definition]) => ({ name, ...definition }));
  const known = new Set(services.flatMap((each) => each.profiles ?? []));
  const unknown = profiles.find((profile) => !known.has(profile));
  if (unknown !== undefined) throw new Error(`Unknown profile '${unknown}'; there is: ${[...known].join(', ')}`);
  return services.filter((each) => each.profiles?.some((profile) => profiles.includes(profile)) ?? true);
}
