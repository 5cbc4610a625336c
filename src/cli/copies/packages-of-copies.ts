import { dependsOn, editJson, manifestOf } from '../project/json.ts';
import { kitManifest } from '../project/packages.ts';
import type { Project } from '../project/project.ts';
import { PICKERS, versionFor } from '../set-up/dependencies.ts';

/**
 * Lists the kit's own dependencies that the copies import. They are installed already, but a strict package
 * manager lets an app import only what it lists. The same goes for the pickers, which `init` leaves out.
 */
export function listPackagesOfCopies(project: Project, texts: Iterable<string>): void {
  const source = [...texts].join('\n');
  const pickers = PICKERS.map((name) => [name, versionFor(project, name)] as const);
  for (const [name, range] of [...Object.entries(kitManifest(project).dependencies), ...pickers]) {
    if (!source.includes(`from '${name}'`) || dependsOn(manifestOf(project), name)) continue;
    editJson(project, 'package.json', ['dependencies', name], range, true);
    console.log(`The copies import ${name}, so package.json gets it too. Install your packages again.`);
  }
}
