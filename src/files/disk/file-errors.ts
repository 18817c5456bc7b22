import { InputError } from '../../errors/input-error.js';

const NO_PERMISSION = ['permission is denied', 'Change its permissions, or choose another place.'] as const;
const FULL = [
  'the disk is full',
  'Free some space, or choose another place. Earlier files are intact.',
] as const;
const FILE_IN_PATH = ['a part of the path is a file, not a folder', 'Check the path.'] as const;

const CAUSES: Readonly<Record<string, readonly [problem: string, cure: string]>> = {
  ENOENT: ['there is no such file or folder', 'Check the path.'],
  EISDIR: ['it is a folder', 'Name a file.'],
  ENOTDIR: FILE_IN_PATH,
  EEXIST: FILE_IN_PATH,
  EACCES: NO_PERMISSION,
  EPERM: NO_PERMISSION,
  EROFS: ['the disk is read-only', 'Choose another place.'],
  ENOSPC: FULL,
  EDQUOT: FULL,
  EFBIG: ['the file is larger than the system allows', 'Choose another place. Earlier files are intact.'],
  EBUSY: ['another program holds it', 'Close that program and try again.'],
  ELOOP: ['its links form a loop', 'Check the path.'],
  ENAMETOOLONG: ['the name is too long', 'Choose a shorter one.'],
};

export const systemCode = (error: unknown): string | undefined => (error as NodeJS.ErrnoException)?.code;

/** A refusal by the system, in the user's terms. Any other error is returned as it is. */
export function fileError(error: unknown, action: 'read' | 'write', path: string): unknown {
  const cause = CAUSES[systemCode(error) ?? ''];
  return cause ? new InputError(`cannot ${action}: ${cause[0]}`, cause[1], { file: path }) : error;
}
