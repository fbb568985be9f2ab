/** Node has the quicker `setImmediate`, and a browser does not. */
const soon = (globalThis as { setImmediate?(go: () => void): void }).setImmediate ?? setTimeout;

/** Lets waiting messages and signals be seen, between two long computations. */
export const nextTurn = (): Promise<void> => new Promise((go) => soon(go));
