import { findProgram } from '../programs';
import { HDFS } from '../servers/hdfs';
import { S3 } from '../servers/s3';
import type { Command } from '../server';

export const JAVA_PACKAGE = 'default-jdk-headless';

const S3_KEYS = { access: S3.properties['s3.access_key'], secret: S3.properties['s3.secret_key'] };

/** Hadoop's way to the test bed's S3, as `s3://` and `s3a://`. All is given, so nothing is looked up elsewhere. */
export const HADOOP_SETTINGS = {
  'fs.s3.impl': 'org.apache.hadoop.fs.s3a.S3AFileSystem',
  'fs.s3a.endpoint': S3.endpoint,
  'fs.s3a.endpoint.region': S3.properties['s3.region'],
  'fs.s3a.aws.credentials.provider': 'org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider',
  'fs.s3a.access.key': S3_KEYS.access,
  'fs.s3a.secret.key': S3_KEYS.secret,
  'fs.s3a.path.style.access': 'true',
  'fs.s3a.connection.ssl.enabled': 'false',
  'fs.s3a.fast.upload.buffer': 'array',
  'fs.s3a.attempts.maximum': '2',
  'fs.s3a.retry.limit': '2',
  'dfs.replication': '1',
  'dfs.client.block.write.locateFollowingBlock.initial.delay.ms': '10',
  'dfs.client.block.write.locateFollowingBlock.retries': '12',
};

/** The same for Iceberg's own S3 client, in Java and in Python. */
export const ICEBERG_S3_SETTINGS = {
  's3.endpoint': S3.endpoint,
  's3.access-key-id': S3_KEYS.access,
  's3.secret-access-key': S3_KEYS.secret,
  's3.path-style-access': 'true',
  'client.region': S3.properties['s3.region'],
};

export const assignments = (settings: Readonly<Record<string, string>>, prefix = ''): string[] =>
  Object.entries(settings).map(([name, value]) => `${prefix}${name}=${value}`);

/** A JVM that starts quickly, stays small, and is HDFS's superuser. */
export function javaCommand(heapMegabytes: number, args: readonly string[]): Command {
  return {
    program: 'env',
    args: [
      ...['AWS_EC2_METADATA_DISABLED=true', 'SPARK_LOCAL_IP=127.0.0.1', 'LC_ALL=C.UTF-8'],
      findProgram('java', JAVA_PACKAGE),
      ...[`-Xmx${heapMegabytes}m`, '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1'],
      ...['-XX:+UnlockDiagnosticVMOptions', '-XX:-BytecodeVerificationRemote', '-XX:ReservedCodeCacheSize=160m'],
      ...[`-DHADOOP_USER_NAME=${HDFS.properties['hadoop.username']}`],
      ...args,
    ],
  };
}
