// Writes the declarations that the library's public names need, and no others.
import { dirname, resolve } from 'node:path';
import ts from 'typescript';

const { options } = ts.getParsedCommandLineOfConfigFile(
  'tsconfig.json',
  {
    noEmit: false,
    noCheck: true,
    incremental: false,
    tsBuildInfoFile: undefined,
    declaration: true,
    emitDeclarationOnly: true,
    rootDir: resolve('src'),
    outDir: resolve('dist/types'),
  },
  ts.sys,
);
const needed = new Set([resolve('src/index.ts')]);
const program = ts.createProgram([...needed], options);

for (const source of needed) {
  const { diagnostics } = program.emit(program.getSourceFile(source), (path, text) => {
    const isEntry = source === resolve('src/index.ts');
    ts.sys.writeFile(path, isEntry ? `/// <reference types="node" />\n${text}` : text);
    for (const { fileName } of ts.preProcessFile(text).importedFiles) {
      if (fileName.startsWith('.'))
        needed.add(resolve(dirname(source), fileName.replace(/js$/, 'ts')));
    }
  });
  if (diagnostics.length > 0)
    throw new Error(ts.flattenDiagnosticMessageText(diagnostics[0].messageText, '\n'));
}
