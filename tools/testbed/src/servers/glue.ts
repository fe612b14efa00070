import type { GlueClient } from '@aws-sdk/client-glue';
import { HOST, type Server, testbedPort } from '../server';
import { awsOptions, moto, S3 } from './s3';

const PORT = testbedPort(29001);
const ENDPOINT = `http://${HOST}:${PORT}`;

export const GLUE = {
  endpoint: ENDPOINT,
  /** As Doris spells them. */
  properties: {
    'glue.endpoint': ENDPOINT,
    'glue.region': S3.properties['s3.region'],
    'glue.access_key': S3.properties['s3.access_key'],
    'glue.secret_key': S3.properties['s3.secret_key'],
  },
} as const;

export async function glueClient(): Promise<GlueClient> {
  const { GlueClient } = await import('@aws-sdk/client-glue');
  return new GlueClient(awsOptions(ENDPOINT));
}

export const glue: Server = {
  ...moto('glue', PORT),

  async probe() {
    const { GetDatabasesCommand } = await import('@aws-sdk/client-glue');
    const client = await glueClient();
    await client.send(new GetDatabasesCommand()).finally(() => client.destroy());
  },

  instructions: [
    Object.entries(GLUE.properties)
      .map(([name, value]) => `"${name}" = "${value}"`)
      .join(', '),
  ],
};
