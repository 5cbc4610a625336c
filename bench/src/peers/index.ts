import { floor } from './floor.ts';
import { oneValue } from './one-value.ts';
import { type Peer, require } from './peer.ts';
import { powersync } from './powersync.ts';
import { tinybase } from './tinybase.ts';
import { watermelon } from './watermelon.ts';

const haversack =
  (durability?: 'full'): Peer =>
  async () => {
    const { asStore, openDogs } = await import('../dog-database.ts');
    require('better-sqlite3');
    return async (directory) => asStore(await openDogs({ directory, durability }));
  };

export const PEERS = {
  floor: floor('NORMAL'),
  haversack: haversack(),
  watermelon,
  powersync,
  tinybase,
  oneValue,
  floorFlushed: floor('FULL'),
  haversackFlushed: haversack('full'),
} satisfies Record<string, Peer>;

export type PeerName = keyof typeof PEERS;
