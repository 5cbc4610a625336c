import { createSyncServer } from 'haversack/server';

const [database, secret, files] = process.argv.slice(2) as [string, string, string?];
const server = await createSyncServer({ database, auth: { secret }, files });
console.log((await server.listen({ port: 0, host: '127.0.0.1' })).url);
