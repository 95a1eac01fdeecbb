// Keeps the keyboard's place when a result is replaced.

/** Gives a function that puts the focus back: on the element of the same kind and rank, or near. */
export function keepFocus(root: HTMLElement): () => void {
  const focused = document.activeElement;
  // A refresh must not take the focus from the text that is being typed.
  if (!focused || !document.hasFocus() || !root.contains(focused)) return () => undefined;
  const peers = () => [...root.querySelectorAll<HTMLElement | SVGElement>(focused.localName)];
  const rank = peers().findIndex((peer) => peer === focused);
  return () => {
    const next = peers()[rank] ?? peers().at(-1) ?? root.querySelector<HTMLElement>("[tabindex]");
    next?.focus({ preventScroll: true });
  };
}
