import { existsSync } from 'node:fs';
import type { RequestListener } from 'node:http';
import { fileURLToPath } from 'node:url';
import sirv from 'sirv';

export function serveWebApp(): RequestListener {
  const directory = fileURLToPath(new URL('../dist', import.meta.url));
  if (!existsSync(directory)) {
    return (_request, response) =>
      response.writeHead(404).end('The web app is not built. Run `npm run build:web`.');
  }
  return sirv(directory, {
    single: true,
    etag: true,
    gzip: true,
    setHeaders(response, path) {
      // Bundles have their content's hash in their names; nothing else may go stale.
      response.setHeader(
        'cache-control',
        path.startsWith('/_expo/') ? 'max-age=31536000, immutable' : 'no-cache',
      );
      response.setHeader('x-content-type-options', 'nosniff');
    },
  });
}
