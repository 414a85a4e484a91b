// The server that the VS Code extension carries.
import { serveLanguage } from "../server/server.js";

serveLanguage(process.stdin, process.stdout);
