/** For a format that frames its blocks itself. The codec throws for damage, and for more than `mostBytes`. */
export async function loadBlockCodec(name: 'snappy' | 'lz4'): Promise<(block: Buffer, mostBytes: number) => Buffer> {
  return name === 'snappy' ? (await import('./snappy')).unsnappyBlock : (await import('./lz4')).unlz4Block;
}
