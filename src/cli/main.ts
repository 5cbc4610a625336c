#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, InvalidArgumentError, Option } from 'commander';
import { messageOf } from '../errors.ts';
import { addAdminCommands, withStorage } from './server-commands.ts';

const { version } = createRequire(import.meta.url)('../../package.json') as { version: string };

function toPort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('A port is a whole number from 0 to 65535.');
}

const secret = (): Option =>
  new Option('--secret <secret>', 'the secret that signs tokens').env('HAVERSACK_SECRET');
const issuer = (): Option => new Option('--issuer <issuer>', "the tokens' iss claim").env('HAVERSACK_ISSUER');
const audience = (): Option =>
  new Option('--audience <audience>', "the tokens' aud claim").env('HAVERSACK_AUDIENCE');

// Each command is imported when it runs, so that none pays for another's dependencies.
const program = new Command('haversack')
  .description('The offline-first kit for Expo and React Native.')
  .version(version)
  .showHelpAfterError('Add --help to see the options.');

function projectCommand(name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .option('-C, --cwd <folder>', 'the project, or a folder inside it', '.')
    .option('--dry-run', 'show what would change, and write nothing')
    .option('-y, --yes', 'do not ask before writing');
}

const exitWith = (code: number): void => void (process.exitCode = code);

projectCommand('init', 'set up an Expo app: packages, Babel, the entry file and settings')
  .option('--no-install', 'list the packages in package.json, but do not install them')
  .option('--example', "add a synced screen, its schema and a development token to Expo's default template")
  .action(async (options) => exitWith(await (await import('./init.ts')).init(options)));

projectCommand('add', "copy components' source into the app")
  .argument('[components...]', 'such as Button or RadioCard; or "theme" and the name of one')
  .option('--overwrite', 'replace the named components, and any files in the way, losing your edits')
  .action(async (names, options) => exitWith(await (await import('./add.ts')).add(names, options)));

projectCommand('update', 'merge the installed version into copied components, keeping your edits')
  .argument('[components...]', 'all of them by default')
  .action(async (names, options) => exitWith(await (await import('./update.ts')).update(names, options)));

projectCommand('doctor', 'find and explain what is wrong with the set-up; it never writes').action(
  async (options) => exitWith((await import('./doctor.ts')).doctor(options)),
);

withStorage(program.command('serve'))
  .description('run the sync server')
  .addOption(
    new Option('-p, --port <port>', 'the port; 0 picks a free one')
      .env('PORT')
      .default(4000)
      .argParser(toPort),
  )
  .addOption(
    new Option('--host <host>', 'the address to listen on; 0.0.0.0 for all')
      .env('HAVERSACK_HOST')
      .default('127.0.0.1'),
  )
  .addOption(secret())
  .addOption(
    new Option('--jwks-url <url>', "verify tokens with a provider's keys instead").env('HAVERSACK_JWKS_URL'),
  )
  .addOption(issuer())
  .addOption(audience())
  .addOption(
    new Option('--authorized-parties <apps>', "the tokens' azp or client_id claims, with commas between").env(
      'HAVERSACK_AUTHORIZED_PARTIES',
    ),
  )
  .addOption(
    new Option('--cors <origins>', 'allowed origins, with commas between').env('HAVERSACK_CORS').default('*'),
  )
  .addOption(
    new Option('--audit-log <file>', 'append the audit trail to this file').env('HAVERSACK_AUDIT_LOG'),
  )
  .addOption(
    new Option('--metrics-token <token>', 'the token that /metrics asks for').env('HAVERSACK_METRICS_TOKEN'),
  )
  .addOption(
    new Option('--log-level <level>', 'how much to log')
      .choices(['silent', 'error', 'warn', 'info', 'debug'])
      .env('HAVERSACK_LOG_LEVEL')
      .default('info'),
  )
  .action(async (options) => (await import('./serve.ts')).serve(options));

addAdminCommands(program);

program
  .command('token')
  .description('sign a development token')
  .argument('[userId]', 'the user that the token names')
  .option('-u, --user <userId>', 'the same, as an option')
  .addOption(secret())
  .option('-e, --expires-in <span>', 'how long it lasts, such as 15m or 30d', '1h')
  .addOption(issuer())
  .addOption(audience())
  .action(async (userId, options) => (await import('./token.ts')).token({ user: userId, ...options }));

try {
  await program.parseAsync();
} catch (error) {
  console.error(`error: ${messageOf(error)}`);
  process.exitCode = 1;
}
