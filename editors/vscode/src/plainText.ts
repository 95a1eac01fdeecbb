// Keeps a program's text from being read as VS Code's markup.

/** A notification would make a link of `[text](target)`. */
export function inNotification(text: string): string {
  return text.replaceAll("](", "] (");
}

/** A label would make an icon of `$(name)`. */
export function inLabel(text: string): string {
  return text.replaceAll("$(", "\\$(");
}
