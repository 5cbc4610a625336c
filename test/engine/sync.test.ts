import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { collection, defineSchema } from '../../src/index.node.ts';
import { nodePlatform } from '../../src/platform/node/index.ts';
import { signToken } from '../../src/server/index.ts';
import { eventually, follow, names, Pet, petSchema, SECRET, serversOnPostgres, syncAll } from './devices.ts';

const startCloud = serversOnPostgres();
const many = (count, prefix = 'p') =>
  Array.from({ length: count }, (_, i) => ({ id: `${prefix}${i}`, name: `Pet ${i}` }));
const pushed = (device) => device.link.sent('push').flatMap(({ variables }) => variables.units.flat());

describe('pushing and pulling', () => {
  test('offline edits to different fields both arrive, with no conflict', async () => {
    const [a, b] = await (await startCloud()).pair();
    await a.pets.update('rex', { name: 'Max' });
    await b.pets.update('rex', { weight: 12 });
    await syncAll(a, b, a);
    for (const { pets, db } of [a, b]) {
      expect(await pets.get('rex')).toMatchObject({ name: 'Max', weight: 12 });
      expect(await db.conflicts.list()).toEqual([]);
      expect(db.sync.status).toEqual({
        state: 'idle',
        pending: 0,
        pendingFiles: 0,
        progress: null,
        lastSyncedAt: expect.any(Date),
        error: null,
      });
    }
  });

  test('a thousand offline edits upload once, and the version counts them', async () => {
    const a = await (await startCloud()).device();
    await a.pets.insert({ id: 'rex', name: 'Rex' });
    for (let weight = 1; weight < 1000; weight++) await a.pets.update('rex', { weight });
    expect(a.db.sync.status.pending).toBe(1);
    await a.sync();
    expect(pushed(a)).toMatchObject([{ id: 'rex', version: 1000 }]);
  });

  test('a device that pushes just after another still receives its record', async () => {
    const [a, b] = await (await startCloud()).pair();
    await a.pets.insert({ name: 'From A' });
    await b.pets.insert({ name: 'From B' });
    a.link.intercept('push', async (send) => (await b.sync(), send()));
    await a.sync();
    expect(await names(a.pets)).toEqual(['From A', 'From B', 'Rex']);
  });

  test('an edit made while its push is in flight stays, and is sent', async () => {
    const [a, b] = await (await startCloud()).pair();
    await a.pets.update('rex', { name: 'First' });
    a.link.intercept('push', async (send) => (await a.pets.update('rex', { name: 'Second' }), send()));
    await syncAll(a, b);
    expect([await names(a.pets), await names(b.pets)]).toEqual([['Second'], ['Second']]);
    expect(await a.db.conflicts.list()).toEqual([]);
  });

  test('a record deleted before its create echoes back stays deleted', async () => {
    const cloud = await startCloud();
    const [a, b] = [await cloud.device(), await cloud.device()];
    await a.pets.insert({ id: 'rex', name: 'Rex' });
    a.link.intercept('pull', async (send) => (await a.pets.delete('rex'), send()));
    const live = follow(a.pets, {});
    await syncAll(a, b);
    expect(live.seen.map((pets) => pets.length)).toEqual([1, 0]);
    expect(await b.pets.count()).toBe(0);
  });

  test('a pull that lands on unsent edits never shows the old value', async () => {
    const [a, b] = await (await startCloud()).pair();
    await b.pets.update('rex', { weight: 12 });
    await b.sync();
    const live = follow(a.pets, {});
    a.link.intercept('pull', async (send) => (await a.pets.update('rex', { name: 'Max' }), send()));
    await a.sync();
    expect(live.seen.map(([pet]) => `${pet.name} ${pet.weight}`)).toEqual(['Rex 10', 'Max 10', 'Max 12']);
  });

  test('a push whose answer is lost is sent again with no second effect, also after a restart', async () => {
    const [a, b] = await (await startCloud()).pair();
    await a.pets.update('rex', { name: 'Max' });
    a.link.loseAnswerTo('push');
    await expect(a.sync()).rejects.toMatchObject({ code: 'offline' });
    await b.sync();
    await b.pets.update('rex', { name: 'Later' });
    await b.sync();
    await a.reopen();
    await a.sync();
    const [, first, again] = a.link.sent('push').map(({ variables }) => variables.pushId);
    expect(again).toBe(first);
    expect(await names(a.pets)).toEqual(['Later']);
    expect(await a.db.conflicts.list()).toEqual([]);
  });

  test('rule 1: an undo made while a push is unanswered is not lost', async () => {
    const [a, b] = await (await startCloud()).pair();
    await a.pets.update('rex', { name: 'Max' });
    a.link.loseAnswerTo('push');
    await a.sync().catch(() => {});
    await a.pets.update('rex', { name: 'Rex' });
    await b.pets.update('rex', { weight: 12 });
    await syncAll(b, a, b);
    expect(await b.pets.get('rex')).toMatchObject({ name: 'Rex', weight: 12 });
  });

  test('rule 2: a late copy never replaces a newer one', async () => {
    const [a, b] = await (await startCloud()).pair();
    const [stale] = JSON.parse(b.link.sent('pull')[0].answer).data.pull.records;
    await b.pets.update('rex', { name: 'Newer' });
    b.link.intercept('pull', async (send) => {
      const answer = await (await send()).json();
      answer.data.pull.records = [stale];
      return Response.json(answer);
    });
    await syncAll(b, a);
    expect([await names(a.pets), await names(b.pets)]).toEqual([['Newer'], ['Newer']]);
  });

  test('rule 5: an id that is inserted again continues its version', async () => {
    const [a, b] = await (await startCloud()).pair();
    await a.pets.delete('rex');
    await syncAll(a, b);
    await b.pets.insert({ id: 'rex', name: 'Again' });
    await syncAll(b, a);
    expect([pushed(a).at(-1), pushed(b)[0]]).toMatchObject([{ data: null, version: 2 }, { version: 3 }]);
    expect(await names(a.pets)).toEqual(['Again']);
  });

  test('NUL, half an emoji and dates arrive unchanged', async () => {
    const pet = {
      id: `it's "猫" 😀`,
      name: 'a\0b\ud83d',
      notes: '~t\\u0000',
      extra: { at: [new Date(1e12)], '\0': -0 },
    };
    const [, b] = await (await startCloud()).pair(undefined, pet);
    expect(await b.pets.get(pet.id)).toEqual(pet);
  });

  test('so do they in a large push, beside deletes', async () => {
    const [a, b] = await (await startCloud()).pair();
    await a.pets.delete('rex');
    await a.pets.insertMany(
      many(200, '猫"\\').map((pet, i) => ({ ...pet, notes: `\0\ud83d{"😀",NULL}\\`.repeat(i) })),
    );
    await syncAll(a, b);
    expect(await b.pets.find()).toEqual(await a.pets.find());
    expect(await b.pets.count()).toBe(200);
  });

  test('a clock that is years off changes nothing', async () => {
    const cloud = await startCloud();
    const skewed = (years) => ({ platform: { ...nodePlatform, now: () => Date.now() + years * 3.15e10 } });
    const [future, past] = [await cloud.device('ann', skewed(9)), await cloud.device('ann', skewed(-9))];
    await future.pets.insert({ id: 'rex', name: 'Rex' });
    await syncAll(future, past);
    await future.pets.update('rex', { name: 'Synced first' });
    await past.pets.update('rex', { name: 'Synced later' });
    await syncAll(future, past, future);
    expect(await names(future.pets)).toEqual(['Synced later']);
  });

  test('a collection with priority arrives first, and only once', async () => {
    const schema = defineSchema({
      version: 1,
      collections: { logs: collection(Pet), pets: collection(Pet, { priority: 1 }) },
    });
    const cloud = await startCloud();
    const [a, b] = [await cloud.device('ann', { schema }), await cloud.device('ann', { schema })];
    await a.db.collections.logs.insertMany(many(3000));
    await a.sync();
    await a.db.collections.logs.insert({ name: 'Written first' });
    await a.pets.insertMany(many(5));
    await a.sync();
    expect(
      pushed(a)
        .slice(3000)
        .map((change) => change.collection),
    ).toEqual([...Array(5).fill('pets'), 'logs']);
    await b.sync();
    const arrived = b.link
      .sent('pull')
      .flatMap(({ answer }) => JSON.parse(answer).data.pull.records.map((record) => record.collection));
    expect(arrived).toEqual([...Array(5).fill('pets'), ...Array(3001).fill('logs')]);
  });

  test('a push past a smaller limit of the server goes again in halves', async () => {
    const cloud = await startCloud({ limits: { transactionRecords: 10 } });
    const [a, b] = [await cloud.device(), await cloud.device()];
    await a.pets.insertMany(many(70));
    await syncAll(a, b);
    expect(await b.pets.count()).toBe(70);
  });

  test('now() ends although writes never do', async () => {
    const a = await (await startCloud()).device();
    await a.pets.insert({ id: 'rex', name: 'Rex' });
    for (let weight = 0; weight < 100; weight++)
      a.link.intercept('push', async (send) => (await a.pets.update('rex', { weight }), send()));
    await a.sync();
    expect(a.link.sent('push').length).toBeLessThan(10);
    expect(a.db.sync.status.pending).toBe(1);
  });
});

describe('records that do not fit', () => {
  test('one that fails the schema is set aside and reported, and returns once mended', async () => {
    const cloud = await startCloud();
    const loose = await cloud.device('ann', { schema: petSchema({}, z.object({ name: z.any() })) });
    const strict = await cloud.device();
    await loose.pets.insertMany([
      { id: 'bad', name: 5 },
      { id: 'good', name: 'Good' },
    ]);
    await syncAll(loose, strict);
    expect(await strict.pets.find()).toEqual([{ id: 'good', name: 'Good', notes: '' }]);
    expect(await strict.db.setAside.list()).toMatchObject([
      { recordId: 'bad', reason: expect.stringContaining('name'), text: '{"name":5}' },
    ]);
    expect(await strict.db.stats()).toMatchObject({ setAside: 1, syncErrors: 1 });
    await loose.pets.update('bad', { name: 'Mended' });
    await syncAll(loose, strict);
    expect(await names(strict.pets)).toEqual(['Good', 'Mended']);
    expect(await strict.db.setAside.list()).toEqual([]);
  });

  test('rule 9: records of an unknown collection are kept for the app that will know them', async () => {
    const schema = defineSchema({
      version: 2,
      collections: { pets: collection(Pet), vets: collection(Pet, { search: ['name'] }) },
    });
    const cloud = await startCloud();
    const [newer, older] = [await cloud.device('ann', { schema }), await cloud.device()];
    await newer.db.collections.vets.insert({ name: 'Clinic' });
    await syncAll(newer, older);
    expect((await older.db.stats()).totalItems).toBe(0);
    await older.reopen({ schema });
    expect(await names(older.db.collections.vets, { search: 'cli' })).toEqual(['Clinic']);
  });
});

describe('failures', () => {
  const answer = (status, body, headers) => () => new Response(body, { status, headers });

  test.each([
    ['a Wi-Fi sign-in page', answer(200, '<html>Sign in</html>'), 'offline', 'offline'],
    ['JSON from a proxy', answer(200, '{"ok":true}'), 'offline', 'offline'],
    ['a request that hangs', () => new Promise(() => {}), 'offline', 'offline'],
    ['a gateway error', answer(502, 'Bad Gateway'), 'server-error', 'offline'],
    ['a wrong address', answer(404, 'Not Found'), 'unsupported', 'error'],
  ])('%s loses nothing, and the status tells its kind', async (_, handler, code, state) => {
    const a = await (await startCloud()).device('ann', { sync: { timeoutMs: 1500 } });
    await a.pets.insert({ name: 'Rex' });
    a.link.intercept('push', handler);
    await expect(a.sync()).rejects.toMatchObject({ code, retryable: state === 'offline' });
    expect(a.db.sync.status).toMatchObject({ state, pending: 1, error: { code } });
    await a.sync();
    expect(await a.db.stats()).toMatchObject({ pendingSync: 0, syncErrors: 1, syncSuccessRate: 0.5 });
  });

  /** Timers that only the test moves. */
  function manualTimers() {
    const timers = new Set();
    const setTimer = (ms, run) => {
      const timer = { ms, fire: () => (timers.delete(timer), run()) };
      timers.add(timer);
      return () => timers.delete(timer);
    };
    return { platform: { ...nodePlatform, setTimer }, pending: () => [...timers] };
  }

  test('Retry-After is obeyed, by now() too', async () => {
    const { platform, pending } = manualTimers();
    const a = await (await startCloud()).device('ann', { platform });
    a.link.intercept('spaces', answer(429, '', { 'retry-after': '7' }));
    await expect(a.sync()).rejects.toMatchObject({ code: 'rate-limited', retryAfterMs: 7000 });
    const second = a.sync();
    await new Promise((resolve) => setImmediate(resolve));
    expect(a.link.requests).toHaveLength(1);
    expect(pending()).toMatchObject([{ ms: 7000 }]);
    pending()[0].fire();
    await second;
  });

  test('a token that expired during sleep is replaced at once', async () => {
    const [expired, fresh] = await Promise.all(
      ['-1h', '1h'].map((expiresIn) => signToken({ secret: SECRET, userId: 'ann', expiresIn })),
    );
    const getToken = vi.fn(({ refresh }) => (refresh ? fresh : expired));
    const a = await (await startCloud()).device('ann', { sync: { getToken } });
    await a.pets.insert({ name: 'Rex' });
    await a.sync();
    expect(getToken.mock.calls).toEqual([[{ refresh: false }], [{ refresh: true }]]);
  });

  test('a token that stays refused is retried with growing pauses, not in a loop', async () => {
    const { platform, pending } = manualTimers();
    const token = await signToken({ secret: `${SECRET}, but wrong`, userId: 'ann' });
    const a = await (
      await startCloud()
    ).device('ann', { platform, sync: { getToken: () => token, auto: true, live: false } });
    const pauses = [];
    for (let tries = 1; tries <= 6; tries++) {
      pending()[0].fire();
      await eventually(async () => expect((await a.db.stats()).syncErrors).toBe(tries));
      await a.pets.insert({ name: 'Rex' });
      pauses.push(...pending().map(({ ms }) => ms));
    }
    expect(a.link.requests).toHaveLength(6);
    pauses.forEach((ms, i) => expect(ms / 2 ** i).toSatisfy((scaled) => scaled >= 250 && scaled <= 500));
    expect(a.db.sync.status).toMatchObject({ state: 'error', error: { code: 'unauthorized' }, pending: 6 });
  });

  test(`the next user sees nothing, and the first one's unsent work never travels under their token`, async () => {
    const cloud = await startCloud();
    const tokenOf = (userId) => signToken({ secret: SECRET, userId });
    let signedIn = 'ann';
    const ann = await cloud.device('ann', { sync: { getToken: () => tokenOf(signedIn) } });
    await ann.pets.insert({ name: 'Private' });
    signedIn = 'bob';
    await expect(ann.sync()).rejects.toMatchObject({ code: 'unauthorized' });
    expect(ann.link.requests).toEqual([]);
    const bob = await cloud.device('bob', { directory: ann.directory });
    await bob.sync();
    expect(await bob.pets.count()).toBe(0);
    signedIn = 'ann';
    await ann.sync();
    expect(pushed(ann)).toHaveLength(1);
  });

  test('closing ends a sync that hangs, and keeps its work', async () => {
    const a = await (await startCloud()).device();
    await a.pets.insert({ name: 'Rex' });
    a.link.intercept('push', () => new Promise(() => {}));
    const hanging = a.sync().catch((error) => error.code);
    await eventually(() => expect(a.link.sent('push')).toHaveLength(1));
    await a.reopen();
    expect(await hanging).toBe('closed');
    await a.sync();
    expect(a.db.sync.status.pending).toBe(0);
  });
});

describe('syncing by itself', () => {
  const auto = { sync: { auto: true } };

  test('a write reaches the other device with no call, and after the socket was down', async () => {
    const cloud = await startCloud();
    const [a, b] = [await cloud.device('ann', auto), await cloud.device('ann', auto)];
    const live = follow(b.pets, {});
    await a.pets.insert({ name: 'First' });
    await eventually(() => expect(live.last()).toHaveLength(1));

    let down = true;
    const webSocket = async () => (down ? Promise.reject(new Error('No socket')) : nodePlatform.webSocket());
    await b.reopen({ platform: { ...nodePlatform, webSocket } });
    await b.sync();
    await a.pets.insert({ name: 'Missed' });
    await a.sync();
    expect(await b.pets.count()).toBe(1);
    down = false;
    await eventually(async () => expect(await b.pets.count()).toBe(2));
  });

  test('it catches up after the server was away', async () => {
    const cloud = await startCloud();
    const [a, b] = await cloud.pair(auto);
    await cloud.stop();
    await a.pets.update('rex', { name: 'Max' });
    await eventually(() => expect(a.db.sync.status).toMatchObject({ state: 'offline', pending: 1 }));
    await cloud.start();
    await eventually(async () => expect(await names(b.pets)).toEqual(['Max']));
  });

  test('it syncs on return to the foreground, and on an interval', async () => {
    const cloud = await startCloud();
    let wake;
    const platform = { ...nodePlatform, onWake: (listener) => ((wake = listener), () => {}) };
    const a = await cloud.device();
    const woken = await cloud.device('ann', { platform, sync: { auto: true, live: false } });
    const timed = await cloud.device('ann', { sync: { auto: true, live: false, intervalMs: 50 } });
    await eventually(() =>
      expect(woken.db.sync.status.lastSyncedAt && timed.db.sync.status.lastSyncedAt).not.toBeNull(),
    );
    await a.pets.insert({ name: 'Rex' });
    await a.sync();
    await eventually(async () => expect(await timed.pets.count()).toBe(1));
    expect(await woken.pets.count()).toBe(0);
    wake('foreground');
    await eventually(async () => expect(await woken.pets.count()).toBe(1));
  });

  test('pause holds writes back until resume', async () => {
    const cloud = await startCloud();
    const [a, b] = await cloud.pair(auto);
    a.db.sync.pause();
    await a.pets.insert({ name: 'Held' });
    await b.pets.insert({ name: 'Free' });
    await b.sync();
    expect(a.db.sync.status).toMatchObject({ state: 'paused', pending: 1 });
    expect(await names(a.pets)).toEqual(['Held', 'Rex']);
    a.db.sync.resume();
    await eventually(async () => expect([await a.pets.count(), await b.pets.count()]).toEqual([3, 3]));
  });
});

test('an unanswered insert that a restore lost, and that was given back and deleted, does not return unlogged', async () => {
  const cloud = await startCloud();
  const [a, b] = await cloud.pair();
  const restore = await cloud.backUp();
  await a.pets.insert({ id: 'tom', name: 'Tom' });
  a.link.loseAnswerTo('push');
  await expect(a.sync()).rejects.toThrow();
  await b.sync();
  await restore();
  await b.sync();
  await b.pets.delete('tom');
  await syncAll(b, a);
  expect(await a.db.conflicts.list()).toMatchObject([
    { mine: { name: 'Tom' }, theirs: null, resolved: true },
  ]);
});
