// Installs system packages for the tests, where that needs no password and no question.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { run, runQuietly } from './run.mjs';

// Debian starts a server as soon as it is installed, unless this program exits with 101.
const POLICY = '/usr/sbin/policy-rc.d';
const SERVICES = { 'nginx-light': 'nginx', pgbouncer: 'pgbouncer', postgresql: 'postgresql' };

/** Not on Ubuntu, whose browser packages are only pointers to snaps. */
export function canInstallDebianPackages() {
  const release = existsSync('/etc/os-release') ? readFileSync('/etc/os-release', 'utf8') : '';
  return process.getuid?.() === 0 && /^ID=debian$/m.test(release);
}

/** The tests start servers of their own, so none that is installed here runs now or at the next boot. */
export async function installDebianPackages(packages) {
  const options = { quiet: true, env: { DEBIAN_FRONTEND: 'noninteractive' } };
  const services = packages.flatMap((name) => SERVICES[name] ?? []);
  const ownPolicy = services.length > 0 && !existsSync(POLICY);
  const removePolicy = () => ownPolicy && rmSync(POLICY, { force: true });
  await run(['apt-get', 'update'], options);
  if (ownPolicy) writeFileSync(POLICY, '#!/bin/sh\nexit 101\n', { mode: 0o755 });
  // An interrupt ends this process without reaching `finally`.
  process.once('exit', removePolicy);
  try {
    await runQuietly(['apt-get', 'install', '-y', '--no-install-recommends', ...packages], options);
  } finally {
    process.off('exit', removePolicy);
    removePolicy();
  }
  for (const service of services) {
    // A policy of the machine's own may have let it start.
    await run(['invoke-rc.d', service, 'stop'], options);
    await run(['update-rc.d', service, 'disable'], options);
  }
}
