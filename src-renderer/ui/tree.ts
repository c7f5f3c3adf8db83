/** One visible row of a tree. The owner flattens what is open into a list of these. */
export interface TreeRow {
  id: string;
  label: string;
  /** Its name for screen readers, where the label is not enough. */
  ariaLabel?: string;
  /** 0 at the top. */
  depth: number;
  /** Absent from a leaf. */
  expanded?: boolean;
}
