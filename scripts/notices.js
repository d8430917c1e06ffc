import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The licences of the packages that these bundled files come from. */
export function noticesFor(files) {
  const folders = new Set(
    files.flatMap((file) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []),
  );
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(
      readFileSync(join(folder, 'package.json'), 'utf8'),
    );
    return `${name} ${version} (${license})\n\n${licenceIn(folder).trim()}\n`;
  });
  return ['The files in dist/command hold code of these packages.\n', ...notices].join(
    `\n${'-'.repeat(80)}\n\n`,
  );
}

/** A package without a file for its licence has it at the end of its README. */
function licenceIn(folder) {
  const read = (pattern) => {
    const file = readdirSync(folder).find((each) => pattern.test(each));
    return file && readFileSync(join(folder, file), 'utf8');
  };
  const text =
    read(/^licen[cs]e/i) ?? /^Copyright[^]*Permission is hereby[^]*/m.exec(read(/^readme/i))?.[0];
  if (!text) throw new Error(`${folder} is bundled, and has no licence`);
  return text;
}
