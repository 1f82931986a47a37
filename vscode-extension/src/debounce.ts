/** Calls `work` once things have been quiet for a while. */
export function debounced(milliseconds: number, work: () => unknown): () => void {
  let timer: NodeJS.Timeout | undefined;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(work, milliseconds);
  };
}
