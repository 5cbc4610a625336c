import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { open, petSchema, serversOnPostgres, share, syncAll } from '../engine/devices.ts';

// The shortest story of each fault that the simulator or the fleet of devices can run into.

const startCloud = serversOnPostgres();

function renameAll(device, name, ids) {
  return device.db.transaction(async ({ collections: { pets } }) => {
    for (const id of ids)
      await ((await pets.get(id)) ? pets.update(id, { name }) : pets.insert({ id, name }));
  });
}

/** Each unit that the server applied, as `id:name` pairs. */
function appliedUnits({ link }) {
  return link.sent('push').flatMap(({ variables, answer }) =>
    variables.units
      .filter((_, index) => JSON.parse(answer).data.push.results[index]?.status === 'applied')
      .map((unit) =>
        unit
          .map(({ id, data }) => `${id}:${JSON.parse(data)?.name}`)
          .sort()
          .join(' '),
      ),
  );
}

test('a sealed transaction uploads whole when only a later edit wins the conflict over one of its records', async () => {
  const schema = petSchema({ conflicts: 'highest-version' });
  const [a, b] = await (await startCloud()).pair({ schema, limits: { transactionRecords: 2 } });
  await a.pets.update('rex', { name: 'Theirs' });
  await renameAll(b, 'First', ['rex', 'x']);
  await renameAll(b, 'Second', ['rex', 'y']);
  await syncAll(a, b);
  expect(appliedUnits(b)).toEqual(['rex:First x:First', 'rex:Second y:Second']);
});

test('closing a database whose socket is still connecting raises no uncaught error', async () => {
  const silent = createServer((socket) => socket.resume()).listen(0, '127.0.0.1');
  onTestFinished(() => silent.close());
  await once(silent, 'listening');
  const connected = once(silent, 'connection');
  const sync = {
    url: `http://127.0.0.1:${silent.address().port}`,
    getToken: () => 'token',
    fetch: () => Promise.reject(new TypeError('No network')),
  };
  const db = await open({ userId: 'ann', sync });
  const [socket] = await connected;
  // Vitest fails the run on an uncaught error.
  await Promise.all([once(socket, 'close'), db.close()]);
  expect(socket.destroyed).toBe(true);
});

test.each(['knownCommits', 'requestRestatement'])(
  'a member who is removed during a recovery, just before %s, gets no error',
  async (operation) => {
    const cloud = await startCloud();
    const [ann, bob] = [await cloud.device('ann'), await cloud.device('bob')];
    const space = await share(ann, bob);
    const restore = await cloud.backUp();
    await bob.pets.insert({ name: 'Rex' }, { space });
    await bob.sync();
    await restore();
    bob.link.intercept(operation, (send) => ann.db.spaces.remove(space, 'bob').then(send));
    await bob.sync();
    expect(await bob.db.spaces.list()).toEqual([]);
    expect(await bob.db.rejections.list()).toMatchObject([{ record: { name: 'Rex' } }]);
  },
);

test('a delete that a removal rejected is kept when its retry cannot work, and deletes nothing elsewhere', async () => {
  const cloud = await startCloud();
  const [ann, bob] = [await cloud.device('ann'), await cloud.device('bob')];
  const space = await share(ann, bob);
  await ann.pets.insert({ id: 'rex', name: 'Shared' }, { space });
  await syncAll(ann, bob);
  await bob.pets.delete('rex');
  await ann.db.spaces.remove(space, 'bob');
  await bob.sync();
  await bob.pets.insert({ id: 'rex', name: 'Private' });

  const [{ id }] = await bob.db.rejections.list();
  await expect(bob.db.rejections.retry(id)).rejects.toMatchObject({ code: 'not-found' });
  await bob.db.rejections.retry(id, { space: 'personal' });
  expect(await bob.pets.get('rex')).toMatchObject({ name: 'Private' });
});
