import { prepareTpch } from './data';

console.log(`TPC-H at scale 1 is ready, with ${(await prepareTpch()).length} queries and their answers`);
