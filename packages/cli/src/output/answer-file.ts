import { batched } from "@sppa/core";
import { type Answer, failure } from "@sppa/runtime";
import { ANSWER_FORMATS, formatOf, requireWritable, writeWhole } from "@sppa/runtime/node";
import { jsonOutput } from "./json-output.js";

/** Writes the file of `-o`. Where that fails, the answer is still shown, so that the solve is not lost. */
export async function keepAnswer(answer: Answer, path: string, inputs: readonly string[]): Promise<Answer> {
  try {
    requireWritable(path, inputs);
    const isCsv = formatOf(path, ANSWER_FORMATS) === "csv";
    const pieces = isCsv ? (await import("./csv-output.js")).csvOutput(answer) : jsonOutput(answer);
    writeWhole([{ path, pieces: batched(pieces) }]);
    return answer;
  } catch (error) {
    return { ...answer, errors: [...(answer.errors ?? []), ...failure(error).errors] };
  }
}
