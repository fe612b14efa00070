/** Sends each argument to the test bed's Spark, as SQL or as equality deletes in JSON, and prints the rows as JSON. */
import { askSpark, type SparkStep } from './servers/spark';

try {
  const steps = process.argv.slice(2).map((step) => (step.startsWith('{') ? (JSON.parse(step) as SparkStep) : step));
  for (const row of (await askSpark(steps)).flat()) console.log(JSON.stringify(row));
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
