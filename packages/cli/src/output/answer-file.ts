import { batched } from "@sppa/core";
import { type Answer, failure, isVerdict, type Verdict } from "@sppa/runtime";
import { ANSWER_FORMATS, formatOf, requireWritable, writeWhole } from "@sppa/runtime/node";
import { jsonOutput } from "./json-output.js";

/** The writer of workbooks is in the bundle of the services, so that other commands start without it. */
async function piecesOf(
  answer: Answer | Verdict,
  path: string,
  services: string,
): Promise<Iterable<Uint8Array | string>> {
  switch (formatOf(path, ANSWER_FORMATS)) {
    case "json":
      return batched(jsonOutput(answer));
    case "csv": {
      const { csvOutput, answerLines, verdictLines } = await import("./csv-output.js");
      return batched(csvOutput(() => (isVerdict(answer) ? verdictLines(answer) : answerLines(answer))));
    }
    case "xlsx": {
      const { workbookOf }: typeof import("../services/services.js") = await import(services);
      return [await workbookOf(answer)];
    }
  }
}

/** Writes the file of `-o`. Where that fails, the answer is still shown, so that the solve is not lost. */
export async function keepAnswer<Kept extends Answer | Verdict>(
  answer: Kept,
  path: string,
  inputs: readonly string[],
  services: string,
): Promise<Kept> {
  try {
    requireWritable(path, inputs);
    writeWhole([{ path, pieces: await piecesOf(answer, path, services) }]);
    return answer;
  } catch (error) {
    return { ...answer, errors: [...(answer.errors ?? []), ...failure(error).errors] };
  }
}
