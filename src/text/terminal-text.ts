// Control characters but tab and line feed, and the marks that reorder text.
const UNSAFE = /(?![\t\n])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

/** Text from a user's file must not move the cursor or retitle the window. */
export const plain = (text: string): string => text.replace(UNSAFE, '');

/** The same JSON, with escapes also for the characters that steer a terminal or that YAML cannot hold. */
export const safeJson = (json: string): string =>
  json.replace(
    /[\u007f-\u009f\u2028\u2029\u202a-\u202e\u2066-\u2069\ufeff\ufffe\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
