import type { Entry, FileEntry, Volume } from '../volume';
import type { Glob } from './glob';

/** More names than this are found sooner by listing their folder. */
const MOST_LOOKUPS = 16;

type Tree = Pick<Volume, 'stat' | 'children'>;

/** Opens only the folders that may hold a match. */
export async function* walk(tree: Tree, whole: Glob, signal: AbortSignal, above = ''): AsyncGenerator<FileEntry> {
  const { folder, glob } = whole.start(above);
  for await (const entry of candidates(tree, folder, glob, signal)) {
    signal.throwIfAborted();
    const name = entry.path.slice(folder.length);
    const inner = entry.kind === 'folder' && glob.inside(name);
    if (inner) yield* walk(tree, inner, signal, `${entry.path}/`);
    else if (entry.kind === 'file' && glob.matches(name)) yield entry;
  }
}

async function* candidates(tree: Tree, folder: string, glob: Glob, signal: AbortSignal): AsyncGenerator<Entry> {
  const names = glob.literalNames;
  if (!names || names.length > MOST_LOOKUPS) {
    yield* tree.children(folder, (name) => glob.matches(name) || glob.inside(name) !== undefined, signal);
    return;
  }
  for (const name of names) {
    const entry = name === '' ? undefined : await tree.stat(folder + name, signal);
    if (entry) yield entry;
  }
}
