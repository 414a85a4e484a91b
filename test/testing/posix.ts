const isWindows = process.platform === "win32";

// Each is why a test must be skipped, if it must.
export const withoutSignals = isWindows ? "on Windows, a signal ends a process before it can answer" : undefined;
export const withoutSymlinks = isWindows ? "on Windows, a symbolic link takes a privilege" : undefined;
export const withoutUlimit = isWindows ? "Windows has no ulimit" : undefined;
