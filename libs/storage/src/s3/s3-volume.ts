import { Readable } from 'node:stream';
import {
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  type ListObjectsV2CommandInput,
  type ListObjectsV2CommandOutput,
  PutObjectCommand,
  type S3Client,
} from '@aws-sdk/client-s3';
import { Upload } from '@aws-sdk/lib-storage';
import type { Glob } from '../globs/glob';
import { interruptible } from '../resumed-read';
import type { ByteRange } from '../storage';
import { type Entry, FileChanged, type FileEntry, type Volume } from '../volume';
import { s3Client, s3Failure, statusOf } from './s3-client';
import type { S3Access } from './s3-properties';

/** An object has at most 10,000 parts. */
const PART_BYTES = 8 << 20;
const PARTS_AT_ONCE = 2;

/** Some servers quote a tag in a header, and not in a listing. */
const versionOf = (tag = ''): string => tag.replaceAll('"', '');

type ListRequest = Omit<ListObjectsV2CommandInput, 'Bucket'>;

export class S3Volume implements Volume {
  private readonly client: S3Client;
  private readonly bucket: { readonly Bucket: string };

  constructor(private readonly access: S3Access) {
    this.client = s3Client(access);
    this.bucket = { Bucket: access.bucket };
  }

  /** One flat listing, since a request for each folder would take far longer. */
  async *find(whole: Glob, signal: AbortSignal): AsyncGenerator<FileEntry> {
    const { folder, glob } = whole.start();
    const request = { Prefix: folder + glob.prefix, Delimiter: glob.wantsFolders ? undefined : '/' };
    for await (const entry of this.entries(request, signal)) {
      if (entry.kind === 'folder' || entry.path.endsWith('/')) continue;
      if (glob.matches(entry.path.slice(folder.length))) yield entry;
    }
  }

  async *children(
    folder: string,
    isWanted: (name: string) => boolean,
    signal: AbortSignal,
    after?: string,
  ): AsyncGenerator<Entry> {
    const request = { Prefix: folder, Delimiter: '/', StartAfter: after && folder + after };
    for await (const entry of this.entries(request, signal)) {
      const name = entry.path.slice(folder.length);
      if (name !== '' && !name.endsWith('/') && isWanted(name)) yield entry;
    }
  }

  async stat(path: string, signal: AbortSignal): Promise<Entry | undefined> {
    try {
      const head = await this.client.send(new HeadObjectCommand({ ...this.bucket, Key: path }), {
        abortSignal: signal,
      });
      if (head.ContentLength === undefined) throw new Error('the size is missing');
      return { kind: 'file', path, size: head.ContentLength, version: versionOf(head.ETag) };
    } catch (error) {
      if (statusOf(error) !== 404) throw s3Failure(error, this.access);
    }
    // This also tells a missing bucket from a missing key.
    const { Contents = [] } = await this.page({ Prefix: `${path}/`, MaxKeys: 1 }, signal);
    return Contents.length > 0 ? { kind: 'folder', path } : undefined;
  }

  async *read(
    path: string,
    version: string,
    { start, end }: ByteRange,
    signal: AbortSignal,
  ): AsyncGenerator<Uint8Array> {
    const request = {
      ...this.bucket,
      Key: path,
      Range: `bytes=${start}-${end - 1}`,
      IfMatch: version ? `"${version}"` : undefined,
    };
    const { Body, ETag, ContentRange } = await this.client
      .send(new GetObjectCommand(request), { abortSignal: signal })
      .catch((error: unknown) => {
        throw [404, 412, 416].includes(statusOf(error) ?? 0) ? new FileChanged() : s3Failure(error, this.access);
      });
    if (!(Body instanceof Readable)) throw new Error('the answer has no body');
    try {
      if (version && ETag && versionOf(ETag) !== version) throw new FileChanged();
      if (start > 0 && !ContentRange?.startsWith(`bytes ${start}-`))
        throw new Error('the server does not serve ranges');
      yield* interruptible(Body);
    } finally {
      Body.destroy();
    }
  }

  async write(path: string, bytes: AsyncIterable<Uint8Array>, signal: AbortSignal): Promise<void> {
    const Body = Readable.from(bytes, { objectMode: false });
    const params = { ...this.bucket, Key: path, Body };
    const upload = new Upload({ client: this.client, params, partSize: PART_BYTES, queueSize: PARTS_AT_ONCE });
    signal.addEventListener('abort', () => void upload.abort());
    try {
      await upload.done();
    } catch (error) {
      throw s3Failure(error, this.access);
    }
  }

  async create(path: string, bytes: Uint8Array, signal: AbortSignal): Promise<boolean> {
    const put = new PutObjectCommand({ ...this.bucket, Key: path, Body: bytes, IfNoneMatch: '*' });
    try {
      await this.client.send(put, { abortSignal: signal });
      return true;
    } catch (error) {
      if (statusOf(error) === 412) return false;
      throw s3Failure(error, this.access);
    }
  }

  /** Hadoop's mark of a folder: an empty object whose key ends with a slash. */
  async makeFolder(folder: string, signal: AbortSignal): Promise<void> {
    await this.create(folder, new Uint8Array(), signal);
  }

  async deleteFolder(folder: string, signal: AbortSignal): Promise<void> {
    for await (const { path } of this.entries({ Prefix: folder }, signal)) await this.delete(path, signal);
  }

  async delete(path: string, signal: AbortSignal): Promise<void> {
    try {
      await this.client.send(new DeleteObjectCommand({ ...this.bucket, Key: path }), { abortSignal: signal });
    } catch (error) {
      throw s3Failure(error, this.access);
    }
  }

  close(): void {
    this.client.destroy();
  }

  private async *entries(request: ListRequest, signal: AbortSignal): AsyncGenerator<Entry> {
    let token: string | undefined;
    do {
      const page = await this.page({ ...request, ContinuationToken: token }, signal);
      for (const { Key: path = '', Size: size = 0, ETag } of page.Contents ?? []) {
        yield { kind: 'file', path, size, version: versionOf(ETag) };
      }
      for (const { Prefix = '' } of page.CommonPrefixes ?? []) yield { kind: 'folder', path: Prefix.slice(0, -1) };
      token = page.NextContinuationToken;
      if (page.IsTruncated === true && !token)
        throw new Error('the server cut its listing short, with no way to go on');
    } while (token);
  }

  private async page(request: ListRequest, signal: AbortSignal): Promise<ListObjectsV2CommandOutput> {
    try {
      return await this.client.send(new ListObjectsV2Command({ ...this.bucket, ...request }), { abortSignal: signal });
    } catch (error) {
      throw s3Failure(error, this.access);
    }
  }
}
