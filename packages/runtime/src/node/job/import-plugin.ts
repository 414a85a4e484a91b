import { pathToFileURL } from "node:url";
import { loadPlugins, type Plugin } from "../../work/plugin.js";
import { readBytes } from "../files/files.js";

export function loadPluginFiles(files: readonly string[] = []): Promise<Plugin> {
  return loadPlugins(files, (file) => {
    // Node's own message for a missing module would name this bundle as the importer.
    readBytes(file);
    return import(pathToFileURL(file).href);
  });
}
