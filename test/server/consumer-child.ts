// An instance with a listener, in a process that a test can kill. It reports each delivery, and never finishes one that
// holds the record named in STALL_AT.
import { createSyncServer } from '../../src/server/index.ts';

const server = await createSyncServer(JSON.parse(process.env.OPTIONS));
await server.onChange('index', async (changes) => {
  process.send({ changes });
  if (changes.some(({ recordId }) => recordId === process.env.STALL_AT)) await new Promise(() => {});
});
process.send(await server.listen({ port: 0 }));
