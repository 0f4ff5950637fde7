// Tells an optional package that is not installed from one that is there and cannot be loaded.

/** Whether importing the package `name` failed because it is not installed, and not for want of a file that it needs. */
export function isNotInstalled(error: unknown, name: string): boolean {
  const { code, message } = (error ?? {}) as { code?: string; message?: string };
  return /MODULE_NOT_FOUND$/.test(code ?? '') && new RegExp(`['"]${name}['"]`).test(message ?? '');
}

/** The first line of what a loader threw, without a full stop, for use in a sentence. */
export function loaderMessage(error: unknown): string {
  return String((error as Error | undefined)?.message ?? error)
    .split('\n')[0]
    .replace(/\.$/, '');
}
