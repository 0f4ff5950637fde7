// Reads the errors of the platform, so that a BackendError can name its cause.

/** Whether importing the package `name` failed because it is not installed, and not for want of a file that it needs. */
export function isNotInstalled(error: unknown, name: string): boolean {
  const { code, message } = (error ?? {}) as { code?: string; message?: string };
  return /MODULE_NOT_FOUND$/.test(code ?? '') && new RegExp(`['"]${name}['"]`).test(message ?? '');
}

/** The first line of what was thrown, without a full stop, for use in a sentence. */
export function causeText(error: unknown): string {
  return String((error as Error | undefined)?.message ?? error)
    .split('\n')[0]
    .replace(/\.$/, '');
}
