// Only a worker can flush a private file to disk, and Safari before 26 can write one nowhere else.
const SOURCE = `onmessage = async ({ data: { id, path, name, bytes } }) => {
  try {
    let folder = await navigator.storage.getDirectory();
    for (const step of path) folder = await folder.getDirectoryHandle(step, { create: true });
    const handle = await (await folder.getFileHandle(name, { create: true })).createSyncAccessHandle();
    try {
      handle.truncate(0);
      if (handle.write(bytes, { at: 0 }) !== bytes.length) throw { name: 'QuotaExceededError', message: 'There is no room.' };
      handle.flush();
    } finally {
      handle.close();
    }
    postMessage({ id });
  } catch ({ name, message }) {
    postMessage({ id, failure: { name, message } });
  }
}`;

interface Answer {
  readonly id: number;
  readonly failure?: { name: string; message: string };
}

let scriptUrl: string | undefined;

/** Writes whole files in the origin's private file system. Its worker starts with the first. */
export class PartWriter {
  private readonly waiting = new Map<number, (failure: Answer['failure']) => void>();
  private worker: Worker | undefined;
  private sent = 0;

  write(path: readonly string[], name: string, bytes: Uint8Array): Promise<void> {
    const id = ++this.sent;
    return new Promise((resolve, reject) => {
      (this.worker ??= this.start()).postMessage({ id, path, name, bytes });
      this.waiting.set(id, (failure) => {
        this.waiting.delete(id);
        if (failure) reject(Object.assign(new Error(failure.message), { name: failure.name }));
        else resolve();
      });
    });
  }

  stop(message: string): void {
    this.worker?.terminate();
    this.worker = undefined;
    for (const answer of [...this.waiting.values()]) answer({ name: 'Error', message });
  }

  private start(): Worker {
    const worker = new Worker(
      (scriptUrl ??= URL.createObjectURL(new Blob([SOURCE], { type: 'text/javascript' }))),
    );
    worker.onmessage = ({ data }: MessageEvent<Answer>) => this.waiting.get(data.id)?.(data.failure);
    worker.onerror = () =>
      this.stop('A worker could not run. Allow "worker-src blob:" in the Content-Security-Policy.');
    return worker;
  }
}
