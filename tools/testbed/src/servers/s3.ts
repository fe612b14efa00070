import { join } from 'node:path';
import type { S3Client } from '@aws-sdk/client-s3';
import { ownProgram } from '../programs';
import { pythonWith } from '../python';
import { HOST, type Server, testbedPort } from '../server';

const PORT = testbedPort(29000);
const ENDPOINT = `http://${HOST}:${PORT}`;
const REGION = 'us-east-1';
const KEYS = { accessKeyId: 'AKIATESTBED000000000', secretAccessKey: 'testbed-secret' };

export const MOTO = ['moto[s3,glue]==5.2.5', 'flask', 'flask-cors'];

export const S3 = {
  endpoint: ENDPOINT,
  /** As Doris spells them. */
  properties: {
    's3.endpoint': ENDPOINT,
    's3.region': REGION,
    's3.access_key': KEYS.accessKeyId,
    's3.secret_key': KEYS.secretAccessKey,
  },
} as const;

interface AwsOptions {
  readonly endpoint: string;
  readonly region: string;
  readonly credentials: typeof KEYS;
  readonly defaultsMode: 'standard';
}

/** Everything is given, so the SDK looks for nothing in the environment or in instance metadata. */
export function awsOptions(endpoint: string): AwsOptions {
  process.env.AWS_EC2_METADATA_DISABLED = 'true';
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';
  return { endpoint, region: REGION, credentials: { ...KEYS }, defaultsMode: 'standard' };
}

export async function s3Client(endpoint: string = ENDPOINT): Promise<S3Client> {
  const { S3Client } = await import('@aws-sdk/client-s3');
  return new S3Client({
    ...awsOptions(endpoint),
    forcePathStyle: true,
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
  });
}

export async function probeS3(endpoint: string): Promise<void> {
  const { ListBucketsCommand } = await import('@aws-sdk/client-s3');
  const client = await s3Client(endpoint);
  await client.send(new ListBucketsCommand()).finally(() => client.destroy());
}

/** One service of Moto, which keeps its data only while it runs. */
export function moto(service: 's3' | 'glue', port: number): Omit<Server, 'probe' | 'instructions'> {
  return {
    port,
    debianPackage: 'python3-venv',
    stopSignal: 'SIGTERM',
    initialize: () => Promise.resolve(),

    async prepare() {
      const python = join(await pythonWith(MOTO), 'python');
      const args = [ownProgram('signed_moto.py'), service, HOST, String(port), KEYS.accessKeyId, KEYS.secretAccessKey];
      return { program: 'env', args: ['AWS_EC2_METADATA_DISABLED=true', python, ...args] };
    },
  };
}

export const s3: Server = {
  ...moto('s3', PORT),

  probe: () => probeS3(ENDPOINT),

  instructions: [
    `WITH S3 (${Object.entries(S3.properties)
      .map(([name, value]) => `"${name}" = "${value}"`)
      .join(', ')})`,
  ],
};
