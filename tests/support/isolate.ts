// Keeps every test file away from the developer's own settings, proxy and keychain.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll } from "vitest";

const home = mkdtempSync(join(tmpdir(), "wirecall-home-"));
process.env.WIRECALL_HOME = home;
for (const name of Object.keys(process.env)) {
  if (/_proxy$|^DBUS_SESSION|^NODE_EXTRA_CA_CERTS$|^NO_COLOR$|^FORCE_COLOR$/i.test(name))
    delete process.env[name];
}
fc.configureGlobal({ seed: 20261221 });

afterAll(() => rmSync(home, { recursive: true, force: true }));
