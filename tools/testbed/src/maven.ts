import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached, runToFill } from './cache';

const COPY_DEPENDENCIES = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies';

function dependency(artifact: string): string {
  const [group, name, version, classifier] = artifact.split(':');
  if (!group || !name || !version) throw new Error(`'${artifact}' is not GROUP:NAME:VERSION[:CLASSIFIER]`);
  const variant = classifier ? `<classifier>${classifier}</classifier>` : '';
  return `<dependency><groupId>${group}</groupId><artifactId>${name}</artifactId><version>${version}</version>${variant}</dependency>`;
}

/**
 * A Java class path of these artifacts, each `GROUP:NAME:VERSION[:CLASSIFIER]`, and of what they depend on.
 * It needs Maven, whose own settings say where they come from.
 */
export async function classPathWith(artifacts: readonly string[]): Promise<string> {
  const pom = `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>thetis</groupId><artifactId>testbed</artifactId><version>1</version>
  <dependencies>${artifacts.map(dependency).join('\n')}</dependencies>
</project>`;
  const digest = createHash('sha256').update(artifacts.join(' ')).digest('hex').slice(0, 12);
  const project = await cached(`maven-${digest}`, async (folder) => {
    writeFileSync(join(folder, 'pom.xml'), pom);
    const flags = ['--batch-mode', '--quiet', '-DincludeScope=runtime', '-DoutputDirectory=jars'];
    await runToFill(folder, 'mvn', [...flags, COPY_DEPENDENCIES]);
  });
  return join(project, 'jars', '*');
}
