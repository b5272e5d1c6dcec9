/** Stands wherever partial labels give a rate. */
export const LABELLED_ONLY =
  "The labels are partial, so every rate on this page is about the labelled pairs alone. Accuracy on the whole tables is not measured.";

export const number = (value: number) => Math.round(value).toLocaleString("en-US");

/** Rounding never makes a share look like all or nothing. */
export function percent(share: number): string {
  if (share > 0 && share < 0.0005) return "<0.1%";
  return share >= 0.9995 && share < 1 ? ">99.9%" : `${(100 * share).toFixed(1)}%`;
}
