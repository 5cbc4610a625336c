import { type Command, InvalidArgumentError, Option } from 'commander';

/** Adds the options of `StorageFlags`. */
export function withStorage(command: Command): Command {
  return command
    .addOption(
      new Option('-d, --database <location>', 'a postgres:// URL, or a directory for embedded PGlite')
        .env('DATABASE_URL')
        .default('./server-data'),
    )
    .addOption(
      new Option('--database-schema <name>', "the Postgres schema for the server's tables").env(
        'HAVERSACK_DATABASE_SCHEMA',
      ),
    )
    .addOption(
      new Option('--direct-database <url>', 'the same database without its pooler, for hints').env(
        'HAVERSACK_DIRECT_DATABASE_URL',
      ),
    )
    .addOption(
      new Option('--files <directory>', 'where files go; beside an embedded database by default').env(
        'HAVERSACK_FILES',
      ),
    )
    .addOption(
      new Option(
        '--s3-bucket <name>',
        'keep files in this bucket, with the keys in AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY',
      ).env('HAVERSACK_S3_BUCKET'),
    )
    .addOption(
      new Option('--s3-endpoint <url>', "the S3-compatible service, if it is not Amazon's").env(
        'HAVERSACK_S3_ENDPOINT',
      ),
    )
    .addOption(new Option('--s3-region <region>', "the bucket's region").env('HAVERSACK_S3_REGION'))
    .addOption(new Option('--s3-prefix <folder>', 'a folder in the bucket').env('HAVERSACK_S3_PREFIX'))
    .option(
      '-c, --config <file>',
      'a module whose default export has more options, such as schema and authorize',
    );
}

function toDays(text: string): number {
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a number of days, such as 90.');
}

export function addAdminCommands(program: Command): void {
  const admin = program.command('admin').description("look after the sync server's data");
  const load = (): Promise<typeof import('./admin.ts')> => import('./admin.ts');
  const command = (name: string, description: string): Command =>
    withStorage(admin.command(name).description(description));
  const destructive = (name: string, description: string): Command =>
    command(name, description)
      .option('--dry-run', 'show what would go, and change nothing')
      .option('-y, --yes', 'do not ask first');

  command('list', 'list the shared spaces, a line of JSON each')
    .option('-u, --user <userId>', "only this user's")
    .action(async (flags) => (await load()).list(flags));
  command('export', 'print what the server holds of a user, as JSON')
    .argument('<userId>')
    .option('-o, --out <folder>', 'write it to this new folder, with the files')
    .action(async (userId, flags) => (await load()).exportUser(userId, flags));
  destructive('erase', "erase a user's personal space, and remove them from the others")
    .argument('<userId>')
    .option('--delete-shared-spaces', 'also delete the shared spaces that they own')
    .action(async (userId, flags) => (await load()).erase(userId, flags));
  destructive('delete', 'delete a shared space for all its members')
    .argument('<spaceId>')
    .action(async (spaceId, flags) => (await load()).deleteSpace(spaceId, flags));
  destructive('prune', 'drop old tombstones, commits and receipts')
    .requiredOption('--older-than-days <days>', 'keep what is newer than this', toDays)
    .action(async (flags) => (await load()).prune(flags));
}
