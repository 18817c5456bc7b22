// Control characters but tab and line feed, and the marks that reorder text.
const UNSAFE = /(?![\t\n])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

/** Text from a user's file must not move the cursor or retitle the window. */
export const plain = (text: string): string => text.replace(UNSAFE, '');
