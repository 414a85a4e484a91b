import { ModelError } from "@sppa/core";
import { decodeText } from "@sppa/dsl";
import { declarationsOf } from "@sppa/editor/types";
import { readBytes, requireWritable, writeWhole } from "@sppa/runtime/node";
import type { TypesOrder } from "../input/orders.js";
import { EXIT } from "../output/exit.js";
import { printable } from "../output/printable.js";
import { writeAll } from "../output/terminal.js";

export async function typesCommand({ modelPath, outputPath }: TypesOrder, json: boolean): Promise<number> {
  const output = declarationsOf(decodeText(readBytes(modelPath)), modelPath);
  if (outputPath !== undefined) {
    if (!/\.d\.[cm]?ts$/.test(outputPath))
      throw new ModelError(`cannot write ${outputPath}: its name must end in .d.ts`);
    requireWritable(outputPath, [modelPath]);
    writeWhole([{ path: outputPath, pieces: [output] }]);
  }
  const fields = { status: "ok", ...(outputPath === undefined ? { output } : { file: outputPath }) };
  const text = outputPath === undefined ? output : `wrote ${printable(outputPath)}\n`;
  await writeAll(process.stdout, [json ? `${JSON.stringify(fields)}\n` : text]);
  return EXIT.success;
}
