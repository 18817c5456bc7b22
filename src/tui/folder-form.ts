import { typedPath } from './forms/complete-path.js';
import type { FormSpec } from './forms/form.js';
import type { Shell } from './shell/shell.js';
import type { Session } from './state/session.js';

export const folderForm = ({ outDir, workingFile }: Session, shell: Shell): FormSpec => ({
  title: 'Output folder',
  fields: [
    {
      label: 'Folder',
      text: outDir,
      isPath: true,
      help: 'For the saved steps and the exported files. The stages are taken up as they stand in that folder.',
    },
  ],
  submit: ([text]) => shell.openFile(workingFile.path, typedPath(text)),
});
