import { parse, solve } from "sppa";

/** Solves the text of a model. What it returns is plain text, which can leave a worker. */
export async function answer({ text, backend }) {
  try {
    const result = await solve(parse(text), { backend });
    return `${result.status}: ${result.objective ?? result.message}`;
  } catch (error) {
    return error.message;
  }
}
