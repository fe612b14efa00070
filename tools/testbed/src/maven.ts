import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached, runToFill } from './cache';
import { exclusively } from './sockets';

const COPY_DEPENDENCIES = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies';

function exclusion(pattern: string): string {
  const [group = '*', name = '*'] = pattern.split(':');
  return `<exclusion><groupId>${group}</groupId><artifactId>${name}</artifactId></exclusion>`;
}

function dependency(artifact: string, without: readonly string[]): string {
  const [group, name, version, classifier] = artifact.split(':');
  if (!group || !name || !version) throw new Error(`'${artifact}' is not GROUP:NAME:VERSION[:CLASSIFIER]`);
  const variant = classifier ? `<classifier>${classifier}</classifier>` : '';
  const exclusions = `<exclusions>${without.map(exclusion).join('')}</exclusions>`;
  return `<dependency><groupId>${group}</groupId><artifactId>${name}</artifactId><version>${version}</version>${variant}${exclusions}</dependency>`;
}

/**
 * A Java class path of these artifacts, each `GROUP:NAME:VERSION[:CLASSIFIER]`, and of what they depend on.
 * `without` leaves dependencies out, each `GROUP[:NAME]`; `*` leaves out all.
 * It needs Maven, whose own settings say where they come from.
 */
export async function classPathWith(artifacts: readonly string[], without: readonly string[] = []): Promise<string> {
  const pom = `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>thetis</groupId><artifactId>testbed</artifactId><version>1</version>
  <dependencies>${artifacts.map((artifact) => dependency(artifact, without)).join('\n')}</dependencies>
</project>`;
  const digest = createHash('sha256')
    .update([...artifacts, ...without].join(' '))
    .digest('hex')
    .slice(0, 12);
  const project = await cached(`maven-${digest}`, async (folder) => {
    writeFileSync(join(folder, 'pom.xml'), pom);
    const flags = ['--batch-mode', '--quiet', '-DincludeScope=runtime', '-DoutputDirectory=jars'];
    const MAVEN_OPTS = `-XX:TieredStopAtLevel=1 -XX:+UseSerialGC ${process.env.MAVEN_OPTS ?? ''}`;
    // Maven does not guard its local repository against another Maven.
    await exclusively('maven', () => runToFill(folder, 'mvn', [...flags, COPY_DEPENDENCIES], { MAVEN_OPTS }));
  });
  return join(project, 'jars', '*');
}
