/** In a list or a picker, VS Code would show `$(name)` as an icon. */
export const asLabel = (text: string) => text.replaceAll("$(", "\\$(");
