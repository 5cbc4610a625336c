// Stands in for expo-file-system's native module, on Node's file system. As in its Swift and Kotlin, a handle
// opens only a file that exists, `create` refuses one that does, and a read past the end is empty.
// A `content://media/` URI stands for the file in `documents` of that name, and gives no handle.
const fs = require('node:fs');
const { tmpdir } = require('node:os');
const { dirname, join } = require('node:path');
const { fileURLToPath, pathToFileURL } = require('node:url');

const documents = fs.mkdtempSync(join(tmpdir(), 'haversack documents-'));
const handles = new Set();

class Entry {
  constructor(uri) {
    this.uri = uri;
  }
  get path() {
    return fileURLToPath(this.uri.replace('content://media/', documentDirectory));
  }
  get exists() {
    return fs.existsSync(this.path);
  }
  validatePath() {
    if (!/^(file:\/\/\/|content:)/.test(this.uri)) throw new Error('URI is not absolute');
  }
  delete() {
    fs.rmSync(this.path, { recursive: true });
  }
}

class FileSystemFile extends Entry {
  type = '';
  get size() {
    return fs.statSync(this.path).size;
  }
  create({ intermediates } = {}) {
    if (intermediates) fs.mkdirSync(dirname(this.path), { recursive: true });
    fs.writeFileSync(this.path, '', { flag: 'wx' });
  }
  rename(name) {
    const path = join(dirname(this.path), name);
    fs.renameSync(this.path, path);
    this.uri = pathToFileURL(path).href;
  }
  async copy(to) {
    fs.copyFileSync(this.path, to.path, fs.constants.COPYFILE_EXCL);
  }
  open(mode) {
    if (this.uri.startsWith('content:')) throw new Error(`File handle is not supported for ${this.uri}`);
    const descriptor = fs.openSync(this.path, { r: 'r', rw: 'r+' }[mode]);
    handles.add(descriptor);
    return {
      offset: 0,
      size: fs.fstatSync(descriptor).size,
      readBytes(length) {
        const bytes = new Uint8Array(length);
        return bytes.slice(0, fs.readSync(descriptor, bytes, 0, length, this.offset));
      },
      writeBytes(bytes) {
        fs.writeSync(descriptor, bytes, 0, bytes.length, this.offset);
      },
      close: () => (handles.delete(descriptor), fs.closeSync(descriptor)),
    };
  }
}

class FileSystemDirectory extends Entry {
  listAsRecords() {
    return fs.readdirSync(this.path, { withFileTypes: true }).map((entry) => ({
      isDirectory: entry.isDirectory(),
      uri: pathToFileURL(join(this.path, entry.name)).href + (entry.isDirectory() ? '/' : ''),
    }));
  }
}

const documentDirectory = `${pathToFileURL(documents).href}/`;
module.exports = {
  FileSystemFile,
  FileSystemDirectory,
  documentDirectory,
  cacheDirectory: documentDirectory,
  documents,
  handles,
};
