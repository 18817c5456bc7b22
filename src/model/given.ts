/** Any part may be missing, but a list is given whole. */
export type Given<T> = T extends readonly unknown[]
  ? T
  : T extends object
    ? { readonly [K in keyof T]?: Given<T[K]> }
    : T;

/** `base`, with whatever is given in its place. */
export function overlaid<T>(base: T, given: NoInfer<Given<T>> | undefined): T {
  if (given === undefined) return base;
  if (typeof given !== 'object' || Array.isArray(given) || !base) return given as T;
  const changes = Object.entries(given as object).map(([key, value]) => [
    key,
    overlaid(base[key as keyof T], value),
  ]);
  return { ...base, ...Object.fromEntries(changes) };
}
