export const MIB: number = 1024 * 1024;

export const DEFAULT_MAX_MESSAGE_BYTES: number = 256 * MIB;
export const DEFAULT_MAX_DESCRIPTOR_SET_BYTES: number = 512 * MIB;
export const MAX_NESTING = 100;
export const MAX_WORKSPACE_FILE_BYTES: number = 16 * MIB;

/** A size as limits and messages state it: `67 B`, `1.5 KiB`, `256 MiB`. */
export function formatBytes(bytes: number): string {
  const units = ["B", "KiB", "MiB", "GiB", "TiB"];
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), units.length - 1);
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${units[power]}`;
}

/** The least and the most that each of the user's numeric settings may be. */
export const PREFERENCE_RANGES = {
  fontSize: [10, 20],
  maxMessageMiB: [1, 2047],
  maxDescriptorSetMiB: [1, 2047],
  maxLogMiB: [1, 1_048_576],
  maxHistoryMiB: [1, 10_240],
} as const;

/** The longest delay of a timer. Node fires a longer one at once. */
export const MAX_TIMER_MS: number = 2 ** 31 - 1;
