/**
 * Imports a package from node_modules when the program runs. A bundler cannot see the name, and so leaves the package
 * out, where it still finds its WebAssembly. `advice` is for a program that runs without it.
 */
export async function importInstalled<Library>(name: string, advice: string): Promise<Library> {
  try {
    return await import(/* @vite-ignore */ /* webpackIgnore: true */ name);
  } catch (error) {
    if ((error as { code?: string }).code === "ERR_MODULE_NOT_FOUND") throw new Error(advice, { cause: error });
    throw error;
  }
}
