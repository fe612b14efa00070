// Preloaded into the server. CommonJS, since loading an ES module would fix the size of libuv's pool too early.
const { GCProfiler, getHeapStatistics } = require('node:v8');

// The heap is at its fullest just before a collection, so this misses no peak, as a timer could.
const profiler = new GCProfiler();
profiler.start();

process.once('message', () => {
  const samples = [getHeapStatistics().used_heap_size];
  for (const { beforeGC } of profiler.stop().statistics) samples.push(beforeGC.heapStatistics.usedHeapSize);
  process.send({ heap: samples.reduce((a, b) => Math.max(a, b)), rss: process.resourceUsage().maxRSS * 1024 });
});
