export const EXIT = { success: 0, noSolution: 1, error: 2 } as const;
