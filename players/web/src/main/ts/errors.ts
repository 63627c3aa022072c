export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message || 'an exception without a message' : String(error)
}
