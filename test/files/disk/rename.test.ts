import { expect, test } from 'vitest';
import { renamePatiently } from '../../../src/files/disk/rename.js';

function attempts(platform, code, failures) {
  let count = 0;
  renamePatiently('a', 'b', platform, () => {
    if (count++ < failures) throw Object.assign(new Error(code), { code, errno: -1, syscall: 'rename' });
  });
  return count;
}

test('a rename that fails for a moment is tried again, on Windows alone', () => {
  expect(attempts('win32', 'EPERM', 2)).toBe(3);
  expect(() => attempts('win32', 'ENOENT', 1)).toThrow('ENOENT');
  expect(() => attempts('linux', 'EPERM', 1)).toThrow('EPERM');
});
