import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { sharedSpaceId } from '../../src/protocol/space-id.ts';
import { change, eventually, PERSONAL, signIn, startServer } from './api.ts';
import { startPostgres } from './postgres.ts';

const applied = { status: 'applied', at: expect.any(Number) };

const limits = { pageRecords: 5, pageBytes: 2000, transactionRecords: 20, membersPerSpace: 4 };
const ids = ({ records }) => records.map(({ id }) => id);
const each = (...names) => names.map((name) => [change(name, { name })]);

describe.each(['PGlite', 'Postgres'])('on %s', (engine) => {
  let postgres, server;
  const user = () => signIn(server.url);

  beforeAll(async () => {
    postgres = engine === 'Postgres' ? await startPostgres() : undefined;
    server = await startServer({ database: (await postgres?.createDatabase()) ?? 'memory://', limits });
  });
  afterAll(async () => {
    await server?.close();
    await postgres?.destroy();
  });

  async function household(role = 'editor') {
    const [owner, guest] = [await user(), await user()];
    const space = await owner.createSpace();
    const code = await owner.admit(space, guest, role);
    return { owner, guest, space, code };
  }

  describe('push', () => {
    test('puts all applied units in one commit, whose tag is their revision', async () => {
      const ann = await user();
      const { commit, head, results } = await ann.push(each('a', 'b'));
      expect([commit.seq, head, results]).toEqual([1, commit, [applied, applied]]);
      const stamps = [results[0].at, ann.userId];
      const stored = { collection: 'pets', version: 1, schema: 1, seq: 1, rev: commit.tag, stamps };
      expect((await ann.pull()).records).toEqual([
        { ...stored, id: 'a', data: '{"name":"a"}' },
        { ...stored, id: 'b', data: '{"name":"b"}' },
      ]);
    });

    test('holds back the whole of a unit with one stale base, and no other unit', async () => {
      const ann = await user();
      const { commit } = await ann.push(each('a', 'b'));
      const { results } = await ann.push([
        [change('a', {}, { base: 'stale' }), change('b', {}, { base: commit.tag })],
        [change('c', {}, { base: 'a revision that the server lost' })],
      ]);
      expect(results).toMatchObject([{ status: 'conflict', current: [{ id: 'a' }] }, { status: 'applied' }]);
      expect(ids(await ann.pull(PERSONAL, { after: 1 }))).toEqual(['c']);
    });

    test('answers a resend from its receipt, with the current head and copies', async () => {
      const ann = await user();
      const { commit } = await ann.push(each('a'));
      const first = await ann.push(each('a', 'b'), PERSONAL, 'once');
      const later = await ann.push([[change('a', { name: 'newer' }, { base: commit.tag })]]);
      expect(await ann.push(each('a', 'b'), PERSONAL, 'once')).toMatchObject({
        commit: first.commit,
        head: later.commit,
        results: [{ status: 'conflict', current: [{ data: '{"name":"newer"}' }] }, { status: 'applied' }],
      });
      await expect(ann.push(each('z'), PERSONAL, 'once')).rejects.toMatchObject({ code: 'invalid-argument' });
    });

    test('keeps receipts apart by user, and shows none to a removed member', async () => {
      const { owner, guest, space } = await household();
      await guest.push(each('a'), space, 'same');
      await owner.push(each('b'), space, 'same');
      expect(ids(await owner.pull(space))).toEqual(['a', 'b']);
      await owner.call('removeMember', { space, userId: guest.userId });
      const nothing = { standing: 'removed', head: null, commit: null, results: [] };
      expect(await guest.push(each('a'), space, 'same')).toEqual(nothing);
      expect(await guest.push(each('b'), space)).toEqual(nothing);
    });

    test('does nothing for a device whose newest commit the server lacks', async () => {
      const ann = await user();
      const { commit } = await ann.push(each('a'), PERSONAL, 'first');
      for (const anchor of [
        { seq: 1, tag: 'other' },
        { ...commit, seq: 2 },
      ]) {
        const space = { id: 'personal', anchor };
        expect(await ann.push(each('a'), space, 'first')).toMatchObject({
          standing: 'diverged',
          results: [],
        });
        expect(await ann.push(each('b'), space)).toMatchObject({ standing: 'diverged', head: commit });
        expect(await ann.pull(space)).toMatchObject({ standing: 'diverged', records: [] });
        expect(await ann.stateOf(space)).toMatchObject({ standing: 'diverged', anchorLost: true });
      }
      const commits = [commit, { seq: 1, tag: 'other' }, { ...commit, seq: 2 }];
      expect(await ann.call('knownCommits', { spaceId: 'personal', commits })).toEqual([true, false, false]);
    });

    test('keeps data and ids exactly as sent', async () => {
      const ann = await user();
      const data = '{ "b":1.0,"b":-0,\n"a":"\\u0000\\ud83d 🐕 \ufeff\\\\\\"\'; drop table x;--"}';
      for (const id of ['NULL', '\ufeff{"a,b}\\', "'); --", '語'.repeat(512)]) {
        await ann.push([[change(id, {}, { data })]]);
        const { records } = await ann.call('records', {
          space: PERSONAL,
          keys: [{ collection: 'pets', id }],
        });
        expect(records).toMatchObject([{ id, data }]);
      }
    });

    test('keeps the value of half an emoji that was sent unescaped', async () => {
      const ann = await user();
      await ann.push([[change('a', {}, { data: '{"text":"\ud83d🐕"}' })]]);
      expect(JSON.parse((await ann.pull()).records[0].data)).toEqual({ text: '\ud83d🐕' });
    });

    test('stores a delete as a tombstone that is pulled and can conflict', async () => {
      const ann = await user();
      await ann.push([[change('a', null, { version: 7 })]]);
      expect((await ann.pull()).records).toMatchObject([{ id: 'a', data: null, version: 7 }]);
      expect((await ann.push(each('a'))).results).toMatchObject([{ status: 'conflict' }]);
    });

    test('bounds the copies in a conflict answer by a page', async () => {
      const ann = await user();
      const units = ['a', 'b', 'c'].map((id) => [change(id, { text: 'x'.repeat(900) })]);
      await ann.push(units);
      const { results, commit } = await ann.push(units);
      expect([commit, results.map(({ current }) => current.length)]).toEqual([null, [1, 1, 0]]);
    });
  });

  describe('pull', () => {
    test('pages by count without splitting a commit, even one larger than a page', async () => {
      const ann = await user();
      for (const names of ['ab', 'cd', 'ef', 'ghijklm', 'n']) await ann.push(each(...names));
      const pages = [];
      for (let page = { cursor: 0, more: true }; page.more;) {
        page = await ann.pull(PERSONAL, { after: page.cursor, count: true });
        pages.push([ids(page).join(''), page.cursor, page.remaining]);
      }
      expect(pages).toEqual([
        ['abcd', 2, 14],
        ['ef', 3, 10],
        ['ghijklm', 4, 8],
        ['n', 5, 1],
      ]);
    });

    test('pages by bytes, as does a fetch by id', async () => {
      const ann = await user();
      for (const id of 'abc') await ann.push([[change(id, { text: 'é'.repeat(450) })]]);
      expect(await ann.pull()).toMatchObject({ records: [{ id: 'a' }, { id: 'b' }], cursor: 2, more: true });
      const keys = ['a', 'missing', 'b', 'c'].map((id) => ({ collection: 'pets', id }));
      const answer = await ann.call('records', { space: PERSONAL, keys });
      expect([ids(answer), answer.answered]).toEqual([['a', 'b'], 3]);
    });

    test('backfills one collection, and then leaves out what that brought', async () => {
      const ann = await user();
      const visit = (id) => [change(id, {}, { collection: 'visits' })];
      await ann.push([...each('a'), visit('v')]);
      await ann.push([visit('w')]);
      await ann.push(each('b'));
      const backfill = await ann.pull(PERSONAL, { only: 'visits' });
      expect([ids(backfill), backfill.cursor, backfill.more]).toEqual([['v', 'w'], 3, false]);
      const skip = [{ collection: 'visits', through: 1 }];
      expect(ids(await ann.pull(PERSONAL, { skip }))).toEqual(['a', 'w', 'b']);
    });
  });

  describe('spaces', () => {
    test('gives everyone a personal space that cannot be shared', async () => {
      const ann = await user();
      expect(await ann.call('spaces', { known: [] })).toMatchObject([
        { id: 'personal', standing: 'ok', details: { role: 'owner', head: null } },
      ]);
      expect((await ann.send('invite', { spaceId: 'personal', role: 'editor' })).code).toBe('forbidden');
      expect((await ann.send('stateSpace', { spaceId: 'personal', name: 'x', members: [] })).code).toBe(
        'forbidden',
      );
    });

    test('lets only its creator create a space, also when the server lacks it', async () => {
      const [ann, bob] = [await user(), await user()];
      const spaceId = sharedSpaceId(ann.userId, '0'.repeat(32));
      expect((await bob.send('stateSpace', { spaceId, name: 'Mine', members: [] })).code).toBe('forbidden');
      expect(await ann.stateOf({ id: spaceId })).toMatchObject({ standing: 'unknown', details: null });
    });

    test('makes a commit of each membership change, and hints the one who was removed', async () => {
      const { owner, guest, space } = await household();
      const heard = await guest.listen();
      const { details } = await owner.call('removeMember', { space, userId: guest.userId });
      expect(details.head.seq).toBe(3);
      expect(details.members).toContainEqual({ userId: guest.userId, role: null, version: 2 });
      await eventually(() => expect(heard.hints).toEqual([{ spaceId: space.id, tag: details.head.tag }]));
      const lost = { ...space, anchor: { seq: 9, tag: 'x' } };
      expect(await guest.stateOf(lost)).toEqual({
        deleted: false,
        erased: 0,
        id: space.id,
        standing: 'removed',
        anchorLost: true,
        details: null,
      });
    });

    test('lets a member leave, but not remove another; the owner stays', async () => {
      const { owner, guest, space } = await household();
      expect((await guest.send('removeMember', { space, userId: owner.userId })).code).toBe('forbidden');
      expect((await owner.send('removeMember', { space, userId: owner.userId })).code).toBe('forbidden');
      expect(await guest.call('removeMember', { space, userId: guest.userId })).toMatchObject({
        standing: 'removed',
      });
    });

    test('merges stated members by version, and never lets a removed one back in', async () => {
      const owner = await user();
      const space = await owner.createSpace();
      const state = async (entries) => {
        const members = entries.map(([userId, role, version]) => ({ userId, role, version }));
        await owner.call('stateSpace', { spaceId: space.id, name: 'Home', members });
        const { details } = await owner.stateOf(space);
        return details.members.filter(({ role }) => role !== 'owner').map(Object.values);
      };
      await state([
        ['a', 'viewer', 1],
        ['b', 'editor', 1],
        ['c', null, 2],
        ['d', 'editor', 3],
      ]);
      expect(
        await state([
          ['a', 'editor', 2],
          ['b', null, 1],
          ['c', 'editor', 3],
          ['d', null, 2],
        ]),
      ).toEqual([
        ['a', 'editor', 2],
        ['b', null, 1],
        ['c', null, 3],
        ['d', 'editor', 3],
      ]);
    });

    test('offers a stated member the space only once one of their devices has named it', async () => {
      const [owner, other] = [await user(), await user()];
      const space = await owner.createSpace();
      const members = [{ userId: other.userId, role: 'editor', version: 1 }];
      await owner.call('stateSpace', { spaceId: space.id, name: 'Unasked for', members });
      const offered = async () => (await other.call('spaces', { known: [] })).map(({ id }) => id);
      expect(await offered()).toEqual(['personal']);
      expect((await other.stateOf(space)).standing).toBe('ok');
      expect(await offered()).toEqual(['personal', space.id]);
    });

    test('wakes the owner for a restatement, which voids open invitations', async () => {
      const { owner, guest, space } = await household();
      const { code } = await owner.call('invite', { spaceId: space.id, role: 'viewer' });
      const heard = await owner.listen();
      await guest.call('requestRestatement', { spaceId: space.id });
      await eventually(() => expect(heard.hints).toEqual([{ spaceId: space.id, tag: null }]));
      const before = (await owner.stateOf(space)).details;
      await owner.call('stateSpace', { spaceId: space.id, name: 'Home', members: before.members });
      const after = (await guest.stateOf(space)).details;
      expect([before.restatementWanted, after.restatementWanted]).toEqual([true, false]);
      expect(after.restatements).toEqual([after.head.tag, ...before.restatements]);
      expect((await (await user()).send('join', { code })).code).toBe('invalid-invitation');
    });

    test('refuses a member past the limit', async () => {
      const { owner, space } = await household();
      await owner.admit(space, await user());
      await owner.admit(space, await user());
      await expect(owner.admit(space, await user())).rejects.toMatchObject({ code: 'too-large' });
    });
  });

  describe('invitations', () => {
    test('forgive case, spaces and dashes, and bring the older records', async () => {
      const [owner, guest] = [await user(), await user()];
      const space = await owner.createSpace();
      await owner.push(each('old'), space);
      const { code } = await owner.call('invite', { spaceId: space.id, role: 'viewer' });
      expect(code).toMatch(/^[0-9A-Z]{5}(-[0-9A-Z]{5}){3}$/);
      const typed = ` ${code.toLowerCase().replace('-', ' ').replace('-', '–').replaceAll('0', 'o')}\n`;
      expect(await guest.call('join', { code: typed })).toBe(space.id);
      expect(ids(await guest.pull(space))).toEqual(['old']);
    });

    test('look the same whether unknown, used or expired', async () => {
      const { owner, space, code: used } = await household();
      const brief = await owner.call('invite', { spaceId: space.id, role: 'editor', expiresInSeconds: 1 });
      await eventually(() => expect(Date.now()).toBeGreaterThan(Date.parse(brief.expiresAt)));
      const stranger = await user();
      const answers = [];
      for (const code of ['AAAAA-AAAAA-AAAAA-AAAAA', used, brief.code, '\0']) {
        const { status, code: errorCode, message } = await stranger.send('join', { code });
        answers.push({ status, errorCode, message });
      }
      expect(answers).toEqual(Array(4).fill({ ...answers[0], errorCode: 'invalid-invitation' }));
    });

    test('admit exactly one of several who use a code at once', async () => {
      const owner = await user();
      const { code } = await owner.call('invite', {
        spaceId: (await owner.createSpace()).id,
        role: 'editor',
      });
      const guests = await Promise.all([user(), user(), user()]);
      const answers = await Promise.all(guests.map((guest) => guest.send('join', { code })));
      expect(answers.filter(({ data }) => data)).toHaveLength(1);
    });

    test('can be repeated by a member, but none from before a removal lets them back', async () => {
      const { owner, guest, space, code } = await household();
      const spare = await owner.call('invite', { spaceId: space.id, role: 'editor' });
      expect(await guest.call('join', { code })).toBe(space.id);
      await owner.call('removeMember', { space, userId: guest.userId });
      expect((await guest.send('join', { code })).code).toBe('invalid-invitation');
      expect((await guest.send('join', { code: spare.code })).code).toBe('invalid-invitation');
      await owner.admit(space, guest, 'viewer');
      expect((await guest.stateOf(space)).details.role).toBe('viewer');
    });

    test('can promote a viewer', async () => {
      const { owner, guest, space } = await household('viewer');
      await owner.admit(space, guest, 'editor');
      expect((await guest.push(each('a'), space)).results).toEqual([applied]);
    });
  });
});
