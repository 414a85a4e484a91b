const { writeSync } = require("node:fs");

process.on("exit", () => writeSync(2, `peak kilobytes ${process.resourceUsage().maxRSS}\n`));
