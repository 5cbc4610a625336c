import { HaversackError } from '../../src/index.node.ts';
import { nodePlatform } from '../../src/platform/node/index.ts';

/** A platform whose disk a test can fill (SQLite then really reports SQLITE_FULL) or take away. */
export function smallDisk() {
  let connection;
  const disk = {
    mounted: true,
    fill: () => connection.query('PRAGMA max_page_count = 1'),
    free: () => connection.query('PRAGMA max_page_count = 1000000'),
    platform: {
      ...nodePlatform,
      setTimer: (ms, run, background) => nodePlatform.setTimer(background ? ms / 100 : ms, run, background),
      async connect(options) {
        if (!disk.mounted) throw new HaversackError('storage-unavailable', 'No disk');
        return (connection = await nodePlatform.connect(options));
      },
    },
  };
  return disk;
}
