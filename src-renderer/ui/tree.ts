/** One visible row of a tree. The owner flattens what is open into a list of these. */
export interface TreeRow {
  id: string;
  /** Also its name for screen readers. */
  label: string;
  /** 0 at the top. */
  depth: number;
  /** Absent from a leaf. */
  expanded?: boolean;
}
